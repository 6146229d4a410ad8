"""The page on which a time history is looked at, marked and rated."""
