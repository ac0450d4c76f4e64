"""From a table as it is laid out to one long table."""
