"""The release, as pyproject.toml gives it. Asking the installed package would slow every start."""

VERSION = "0.1.0"
