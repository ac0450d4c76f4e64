"""Curves from a sample, and their bands."""
