"""The rules for measurements, readings, limits and profiles."""
