"""Whether a fitted model suits the data."""
