"""From how it ages to what to do."""
