"""Swain, Bhattacharjee and Misra, and more groups than two."""
