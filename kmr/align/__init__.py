"""Word alignments: files, aligners, symmetrisation and measures of word order."""
