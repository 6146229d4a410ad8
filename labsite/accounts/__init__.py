"""Users, their roles, clients, and the laboratory's own details."""
