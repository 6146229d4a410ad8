"""A list of rooms, pasted or uploaded."""
