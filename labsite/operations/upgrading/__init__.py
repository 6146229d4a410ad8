"""Migrating the database so that a run which is cut short finishes when it is repeated."""
