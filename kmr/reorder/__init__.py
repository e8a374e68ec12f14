"""Reorderers: anything that turns a sentence into a `Reordering`."""
