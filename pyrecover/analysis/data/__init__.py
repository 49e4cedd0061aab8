"""Data files, and their columns as the variables of a graph. This needs the extra `estimate`."""
