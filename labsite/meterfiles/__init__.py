"""Readers of meter exports and of people's own tables. Plain Python: start at `reader`."""
