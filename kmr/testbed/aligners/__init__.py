"""Link the words of a corpus: with Thot, with GIZA++, or from the user's own files."""
