"""Defaults of a run. They stand apart so that `kmr --help` can show them and import no more."""

DEFAULT_SYSTEMS = ("base", "thesis", "induced")
EPOCHS = 12  # of a neural translator
