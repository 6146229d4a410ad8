"""One module a make. Its `read` gives None for a file of another make."""
