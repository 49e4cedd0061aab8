"""Facts in, atoms out: the only package that knows clingo."""
