"""The demo's measurements: a module for each standard, with a `load(laboratory)`."""
