"""Where links may go and what they cost."""
