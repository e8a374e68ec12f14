"""The thesis's rules: their notation, their movements, and how they are learned."""
