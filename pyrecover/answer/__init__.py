"""Derivations, witnesses and results, and the formula that a derivation stands for."""
