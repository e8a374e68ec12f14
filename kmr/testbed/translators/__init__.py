"""Translators, which see only tokens and links: `smt` is phrase-based, `neural` a Transformer."""
