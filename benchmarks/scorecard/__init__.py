"""How often the library is wrong, beside how often it finds what the standard method finds."""
