"""The result drawn for people: as an image, and as a report to open in a browser."""
