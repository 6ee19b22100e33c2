"""Candidates as numbers. A pool answers a solver's questions without listing its links."""
