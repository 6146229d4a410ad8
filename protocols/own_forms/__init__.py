"""The forms on which a laboratory issues its protocols, and their editor."""
