"""Tokenise and tag Korean as in Kim (1998), "Development of a Tokenizer and a Rule-Based
Part-of-Speech Tagger in Korean".

`tokenizer` strips the endings listed in `suffixes`, `brill` tags the pieces, and `measure` scores
any analysis against a tagged corpus.
"""
