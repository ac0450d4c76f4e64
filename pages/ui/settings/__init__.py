"""What the reader can set: the declarations, the controls, and a study as one value."""
