"""Solving collections in supervised worker processes."""
