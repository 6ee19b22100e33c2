"""Bytes, text and layers: what every format is read from and into."""
