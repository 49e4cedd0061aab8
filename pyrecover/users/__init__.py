"""What researchers bring: their own rules, algorithms and criteria. Nothing that those say is trusted."""
