"""Each make of meter has a module, whose `read` gives None for a file of another make."""
