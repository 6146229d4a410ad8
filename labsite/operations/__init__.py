"""Running an installation: the first run, the server, commands and the demo."""
