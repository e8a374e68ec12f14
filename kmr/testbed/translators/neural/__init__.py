"""A small Transformer, as a second kind of translator. It needs the extra `kmr[neural]`."""
