"""What a graph says about the usual analyses, without data."""
