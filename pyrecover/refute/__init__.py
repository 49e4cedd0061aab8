"""Proofs that a query is not recoverable."""
