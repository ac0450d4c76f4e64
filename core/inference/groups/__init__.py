"""Comparisons between designs, many groups and failure modes."""
