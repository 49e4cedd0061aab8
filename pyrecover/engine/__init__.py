"""The way from a question through clingo to a derivation."""
