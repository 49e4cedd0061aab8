"""The way from a derivation to a formula, and its printed forms."""
