"""Lifetimes: the families, typed formulas, and the models built from others."""
