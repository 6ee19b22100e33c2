"""All of netaug that touches files and terminals. Nothing here is public."""
