"""Train and run translators on tokens and links: `smt` is phrase-based, `neural` a Transformer."""
