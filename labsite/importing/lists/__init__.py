"""What the pasted lists share: a table, pasted or uploaded, and its preview."""
