"""The cheapest links that join chosen sites through optional ones: the Steiner tree problem."""
