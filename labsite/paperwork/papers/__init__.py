"""The papers of a request, printed as one PDF."""
