"""Tell what a Korean word means, how it sounds, and what number it names."""
