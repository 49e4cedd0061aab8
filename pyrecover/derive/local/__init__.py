"""The whole calculus on the few nodes at which weighting sticks."""
