"""From a graph and a data file to advice and numbers."""
