"""Systems times settings to results: the one pipeline, its cache and its run folders."""

DEFAULT_SYSTEMS = ("base", "thesis", "induced")  # here, so that `kmr --help` imports no more
EPOCHS = 12  # of a neural translator
