"""Formats that hold points and lines."""
