"""From a sample to estimates, bands and tests."""
