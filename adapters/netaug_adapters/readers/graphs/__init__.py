"""Formats that declare every site and the ends of every span."""
