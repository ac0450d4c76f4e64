"""From bytes to a Dataset, and the preloaded sets."""
