"""Regressions: the terms that users write, terms chosen by the data, and fitting. This needs the extra `estimate`."""
