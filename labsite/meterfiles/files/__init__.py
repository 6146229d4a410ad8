"""A file of any kind, opened as sheets of text cells."""
