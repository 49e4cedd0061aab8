"""M-graphs and queries."""
