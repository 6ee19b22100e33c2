"""Integers and arrays in; chosen links and a bound out. Nothing here knows a site's name."""
