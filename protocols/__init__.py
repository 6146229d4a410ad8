"""From a submitted measurement to the issued PDF: snapshot, sign-off, numbering, rendering."""
