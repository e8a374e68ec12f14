"""From raw text to morphemes, words and tags."""
