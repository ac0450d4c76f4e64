"""The sections of each page. They call core and lay out what it returns."""
