"""What a lecturer may edit: the examples, the walkthroughs and the notes on the papers."""
