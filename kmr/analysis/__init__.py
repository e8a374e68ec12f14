"""Split raw Korean and English text into morphemes, words and tags."""
