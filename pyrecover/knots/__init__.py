"""The few nodes at which weighting sticks, and the whole calculus on them."""
