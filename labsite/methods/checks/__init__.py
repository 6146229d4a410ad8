"""The checks of stored rows that every method shares."""
