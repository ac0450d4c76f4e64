"""The start page: how the subject ages, at a glance."""

from pages.ui.frame.view import Page, View, has_data
from pages.views.start import (
    failure_modes,
    look_up,
    probability_plot,
    remove_a_mode,
    summary,
    tests_for_aging,
    the_data,
    two_populations,
    which_family,
)

PAGE = Page(
    "start",
    "Aging Lab",
    "How does this thing age, and which design lasts better? Choose a subject in the sidebar, or "
    "load your own data.",
    [
        View("summary", "Summary", summary.view),
        View("lookup", "Look up", look_up.view),
        View("modes", "Failure modes", failure_modes.view, failure_modes.offered),
        View("removal", "Remove a mode", remove_a_mode.view, failure_modes.offered),
        View("fits", "Which family", which_family.view, has_data),
        View("populations", "Two populations", two_populations.view, has_data),
        View("paper", "Probability plot", probability_plot.view, has_data),
        View("tests", "Tests for aging", tests_for_aging.view, has_data),
        View("data", "The data", the_data.view, has_data),
    ],
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
