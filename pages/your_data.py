"""Loading a visitor's own data. It has no views: see pages/ui/screen/your_data.py."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Page

PAGE = Page(
    "your_data",
    "Your data",
    "Load a file or paste some times. They become the subject of every page.",
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
