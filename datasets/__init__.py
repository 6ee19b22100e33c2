"""Sample networks and instance generators. Not part of the installed package."""
