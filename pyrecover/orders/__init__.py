"""Listing, ranking and replaying orders of reduction."""
