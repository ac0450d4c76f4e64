"""From columns to a full set of options, with what had to be assumed."""
