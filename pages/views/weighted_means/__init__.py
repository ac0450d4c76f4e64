"""Bhattacharjee, Sunoj and Anwar: weighted means of the failure rate."""
