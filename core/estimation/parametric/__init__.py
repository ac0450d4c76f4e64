"""Named families fitted to a sample."""
