"""Where a link may end and run, and what it costs."""
