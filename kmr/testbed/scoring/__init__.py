"""Score translations against references, and compare systems."""
