"""A table's rows as readings, and what is done with those."""
