"""The cuts of a network that are too thin."""
