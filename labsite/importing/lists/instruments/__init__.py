"""A laboratory's instruments with their certificates, from a spreadsheet."""
