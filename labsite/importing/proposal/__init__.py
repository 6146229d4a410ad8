"""What an import would do: the readings on offer, and where each of them would go."""
