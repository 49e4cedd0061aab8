"""The space of all legal steps for a question, in which orders are enumerated and policies followed."""
