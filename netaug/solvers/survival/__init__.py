"""Surviving the loss of a site, a risk group or a corridor, and keeping chosen sites connected."""
