"""Rebuild the methods of the related papers at small scale, and run them as our systems are run."""
