"""Fits of a family with a threshold, with a share that never fails, or mixed with itself."""
