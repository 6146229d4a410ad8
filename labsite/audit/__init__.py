"""The change log, and the one way in which a record is written."""
