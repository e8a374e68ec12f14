"""English to Korean: tagging English, and writing morphemes as Korean in a chosen style."""
