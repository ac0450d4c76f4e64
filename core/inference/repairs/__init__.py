"""Verdicts from histories of repair."""
