"""A history's rows: joined from meter files, and kept in a stored file."""
