"""The links within a budget that leave the least exposure."""
