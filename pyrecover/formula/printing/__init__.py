"""Formulas in plain text and in LaTeX."""
