"""What the lists of rooms and of instruments share: a table, pasted or uploaded."""
