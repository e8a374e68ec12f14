"""The reorderers that we set beside the thesis's rules."""
