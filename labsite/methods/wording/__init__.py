"""Findings and workings, put into the reader's language."""
