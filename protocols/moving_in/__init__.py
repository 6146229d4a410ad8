"""Earlier protocols, from a table and their PDFs."""
