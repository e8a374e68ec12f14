"""Systems times settings to results: the one pipeline, its cache and its run folders."""
