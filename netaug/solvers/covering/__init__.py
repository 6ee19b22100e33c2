"""The covering engine: the cheapest links that meet a family of cuts too large to list."""
