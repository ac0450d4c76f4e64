"""The start page: how the subject ages, at a glance."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Page, View, has_data
from pages.ui.server.deadline import LONG_SECONDS, SLOW_SECONDS
from pages.views.start import (
    failure_modes,
    findings,
    look_up,
    summary,
    tests_for_aging,
    the_data,
    which_family,
)

PAGE = Page(
    "start",
    "Aging Lab",
    "How does this thing age, and which design lasts better?",
    [
        View(
            "findings",
            "Findings",
            findings.view,
            findings.offered,
            seconds=LONG_SECONDS,
            unmoved_by="group estimate until bands",
            allows_for_batches=True,
        ),
        View(
            "summary",
            "Summary",
            summary.view,
            sections=[
                View(
                    "tests",
                    "Tests for aging",
                    tests_for_aging.view,
                    has_data,
                    unmoved_by="estimate until bands",
                ),
                View(
                    "data",
                    "The data",
                    the_data.view,
                    has_data,
                    unmoved_by="estimate level until bands",
                    allows_for_batches=True,
                ),
            ],
        ),
        View("lookup", "Look up", look_up.view, unmoved_by="bands"),
        View("modes", "Failure modes", failure_modes.view, failure_modes.offered),
        View("fits", "Which family", which_family.view, has_data, seconds=SLOW_SECONDS),
    ],
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
