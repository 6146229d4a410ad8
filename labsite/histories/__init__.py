"""Time histories: a logging meter's record, marked up by eye and made into readings."""
