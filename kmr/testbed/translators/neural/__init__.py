"""Train and run a small Transformer translator. It needs the extra `kmr[neural]`."""
