"""Limits, method profiles and the catalogue of constructions: their pages, API and rules."""
