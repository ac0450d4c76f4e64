"""What a page is about, and the results remembered for it."""
