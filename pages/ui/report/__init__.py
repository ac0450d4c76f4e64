"""The report, and the command that writes it."""
