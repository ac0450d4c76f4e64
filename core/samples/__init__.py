"""What was seen: the Sample, its risk table and its likelihood."""
