"""What one cell says: a figure, a time or a heading."""
