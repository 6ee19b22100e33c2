"""Candidates that can be built: along roads, round obstacles, and not too long."""
