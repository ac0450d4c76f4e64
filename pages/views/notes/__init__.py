"""Where the results differ from the printed papers."""
