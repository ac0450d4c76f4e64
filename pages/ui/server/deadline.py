"""How long the work for one view may take."""

from .environment import setting

VIEW_SECONDS = setting("AGINGLAB_VIEW_SECONDS", 5)
SLOW_SECONDS = max(60.0, VIEW_SECONDS)
"""For a view that fits a typed family, searches, or adds up lives."""
LONG_SECONDS = max(120.0, VIEW_SECONDS)
"""For a visitor's own file, in a report or once they have asked to wait."""
