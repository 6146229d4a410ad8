"""Requests: their numbers, review and states, with their pages and API."""
