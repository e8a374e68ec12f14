"""Plumbing that knows nothing of translation: files, packed arrays, processes and progress."""
