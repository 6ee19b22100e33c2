"""From drawn lines to a network. `build.network_from_lines` is the way in."""
