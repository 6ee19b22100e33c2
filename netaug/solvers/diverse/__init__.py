"""The cheapest links that survive a long list of failures, each of which may take nodes too."""
