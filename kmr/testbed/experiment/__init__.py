"""Run each system under each setting, and return a row of scores for each.

Start at `pipeline.py`, which takes one system from raw pairs to BLEU. `run.py` does that for every
system, fold and seed, compares the translations, and writes the run folder.
"""

DEFAULT_SYSTEMS = ("base", "thesis", "induced")  # here, so that `kmr --help` imports no more
EPOCHS = 12  # of a neural translator
