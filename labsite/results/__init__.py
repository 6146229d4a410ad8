"""The tables, charts and panels in which any method shows a result, on a page or in a PDF."""
