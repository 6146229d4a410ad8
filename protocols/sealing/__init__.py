"""Seals and signatures, and the checks that a PDF or a stored protocol is unchanged."""
