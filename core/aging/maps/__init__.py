"""The hazard's shape and the aging classes over a grid of a family's parameters."""
