"""Where the results differ from the printed ones."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Collection, Page
from pages.views.notes import one_paper

PAGE = Page(
    "notes",
    "Notes on the papers",
    "Where do the results here differ from the printed ones, and why?",
    [Collection("papers", "The three papers", one_paper.VIEWS)],
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
