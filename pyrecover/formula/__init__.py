"""Expressions in observed probabilities: their DAG, its algebra and its printers."""
