"""The page on which someone points out a table in a file, and says what its columns are."""
