"""Turns a protocol's HTML into its PDF."""
