"""A laboratory's clients, from a spreadsheet."""
