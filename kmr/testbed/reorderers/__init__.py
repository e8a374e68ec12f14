"""Learn and apply the reorderers that we compare with the thesis's rules."""
