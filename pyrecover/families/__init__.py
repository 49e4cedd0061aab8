"""Generated families of graphs, and hunts through them."""
