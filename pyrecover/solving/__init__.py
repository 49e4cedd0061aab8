"""From a question to a result: the stages of each strategy, and repairs."""
