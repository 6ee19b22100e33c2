"""The default method: a plan proved cheapest, or as near to that as the time allows."""
