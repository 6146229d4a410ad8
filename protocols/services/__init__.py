"""The life of a protocol, a module for each step."""
