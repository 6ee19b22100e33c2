"""The cheapest new links that leave a network no single point of failure, with proof."""
