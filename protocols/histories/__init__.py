"""Time histories in a protocol: what it keeps of them, prints, and compares."""
