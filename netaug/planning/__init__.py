"""`plan` and `audit`: put a question as numbers, and the answer as a result."""
