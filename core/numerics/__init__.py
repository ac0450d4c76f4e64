"""Quadrature, roots and trends. Nothing here knows of lifetimes."""
