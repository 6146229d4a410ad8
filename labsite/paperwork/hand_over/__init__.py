"""Recording how and when the protocols of a request reached the client."""
