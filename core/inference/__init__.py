"""Verdicts from samples: tests for aging, evidence for classes, and comparisons."""
