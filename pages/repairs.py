"""Repairs: units that fail, are repaired, and go on."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Page, View
from pages.ui.pickers.repairs import has_repairs
from pages.views.repairs import coming_faster, what_next, which_fleet

PAGE = Page(
    "repairs",
    "Repairs",
    "Are repairs coming faster, where, and what comes next?",
    [
        View(
            "trend",
            "Are repairs coming faster?",
            coming_faster.view,
            unmoved_by="group estimate until bands",
        ),
        View(
            "fleets",
            "Which fleet needs fewer?",
            which_fleet.view,
            which_fleet.offered,
            unmoved_by="group estimate until bands",
            allows_for_batches=True,
        ),
        View(
            "units",
            "Which units need more?",
            which_fleet.units,
            which_fleet.has_several,
            unmoved_by="group estimate until bands",
        ),
        View(
            "next",
            "What next?",
            what_next.view,
            has_repairs,
            unmoved_by="group estimate until bands",
        ),
    ],
    example="valve_seats",
    one_group=False,
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
