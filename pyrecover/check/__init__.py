"""Checkers that share nothing with the encodings and never import clingo."""
