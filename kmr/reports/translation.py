"""Tables of BLEU."""

TABLES: dict = {}
