"""Links on the ground: where they may be spliced in, and the ways that they can take."""
