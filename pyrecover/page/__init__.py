"""The explorer: a local page over the public functions. It decides nothing."""
