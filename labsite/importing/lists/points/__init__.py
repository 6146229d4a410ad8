"""A list of outdoor points, pasted or uploaded."""
