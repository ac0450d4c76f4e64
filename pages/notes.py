"""Where the results differ from the printed ones."""

from functools import partial

from pages.content.notes import PAPERS
from pages.ui.view import Page, View
from pages.views.notes import one_paper

PAGE = Page(
    "notes",
    "Notes on the papers",
    "Where do the results here differ from the printed ones, and why?",
    [View(code, title, partial(one_paper.view, code)) for code, (title, _) in PAPERS.items()],
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
