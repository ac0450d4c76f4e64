"""Text, workbooks and data frames, each as cells of text."""
