"""Translate English to Korean: tag the English, and write morphemes as Korean in a given style."""
