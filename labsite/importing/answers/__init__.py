"""The pages on which guesses are confirmed, and on which remembered answers are kept in order."""
