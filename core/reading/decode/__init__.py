"""From bytes or a data frame to columns of text cells, with no thought of what they mean."""
