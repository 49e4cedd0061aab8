"""The engines that derive a query: weighting, local rules and the search."""
