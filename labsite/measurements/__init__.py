"""Measurements, their readings, limits and method profiles; and the methods that read them."""
