"""Graphs pasted with the R code that makes them. The code is parsed, and never run."""
