"""Answers as plain data: derivations, formulas, witnesses and results."""
