"""Methods from four related papers, rebuilt at small scale on the one pipeline."""
