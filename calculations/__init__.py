"""The standards as plain Python: a document goes in, a result comes out. No Django, no I/O."""
