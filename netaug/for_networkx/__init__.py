"""For those who hold a networkx graph. networkx itself is imported only on a call."""
