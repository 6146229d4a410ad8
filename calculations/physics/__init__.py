"""What nature allows, whatever the method: the range of each figure, and how figures relate."""
