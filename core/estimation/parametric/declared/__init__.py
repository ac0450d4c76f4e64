"""Fits of a typed formula or of a SciPy family, which come with no starting values."""
