"""From what the files hold to one network, or to its candidates."""
