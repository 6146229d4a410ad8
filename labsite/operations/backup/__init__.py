"""The database, the files and the keys in one ZIP archive, which fits either database."""
