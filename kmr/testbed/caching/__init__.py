"""Keep the result of each step on disk, under a digest of all that the step depends on."""
