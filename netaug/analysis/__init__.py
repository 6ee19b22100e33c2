"""What the weak points put at risk, which link to build first, and what a plan overlooks."""
