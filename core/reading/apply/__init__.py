"""From columns and a full set of options to units. Nothing here guesses."""
