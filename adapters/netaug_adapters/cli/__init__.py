"""The `netaug` command."""
