"""From a graph and data to numbers. This needs the extra `estimate`."""
