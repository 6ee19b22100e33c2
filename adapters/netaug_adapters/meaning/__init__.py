"""What records mean: which column plays which role, what is built, and what is a copy."""
