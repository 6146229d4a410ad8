"""Protocols made elsewhere, which Labsite only numbers, keeps and hands to the client."""
