"""Hold what the systems of a run share: the settings, and a corpus with its tags and links."""
