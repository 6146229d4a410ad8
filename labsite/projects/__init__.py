"""Projects, their sites, and the points at which they are measured."""
