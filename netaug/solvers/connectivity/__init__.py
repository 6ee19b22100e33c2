"""Raising a graph to any edge connectivity, by the solver that fits its cuts."""
