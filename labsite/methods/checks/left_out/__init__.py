"""Figures that were recorded but do not count: set aside, deleted, erased or overwritten."""
