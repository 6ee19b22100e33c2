"""Formats that hold rows under a header."""
