"""Propensities by a fixed point, at any size."""
