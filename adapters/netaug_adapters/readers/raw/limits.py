"""Limits on input, far above real use. Past one, a file is refused before it is parsed."""

FILE_BYTES = 1 << 30
UNPACKED_BYTES = 1 << 30
ARCHIVE_MEMBERS = 10_000
ARCHIVE_DEPTH = 3
NESTING = 100
TABLE_CELLS = 50_000_000
TABLE_ROWS = 5_000_000
