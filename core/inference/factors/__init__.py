"""Which factors matter, and a comparison that allows for them."""
