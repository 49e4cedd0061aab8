"""One study's question from end to end: its verdict, its numbers, and how they are shown."""
