"""A graph as it was drawn, and the roles that its nodes are given."""
