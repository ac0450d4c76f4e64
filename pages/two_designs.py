"""Two designs compared (Swain, Bhattacharjee and Misra), and more than two."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Page, View
from pages.ui.pickers.pair import both_are_data
from pages.views.two_designs import (
    all_groups,
    hazard_and_intensity,
    interval_study,
    life_and_stress,
    over_time,
    plan_a_test,
    same_aging,
    sizes_and_tests,
    stochastic_orders,
    verdict,
)

PAGE = Page(
    "two_designs",
    "Two designs",
    "Which design lasts better, and can the data tell?",
    [
        View(
            "verdict", "Verdict", verdict.view, unmoved_by="estimate bands", allows_for_batches=True
        ),
        View(
            "groups",
            "All groups",
            all_groups.view,
            all_groups.offered,
            unmoved_by="estimate bands",
            allows_for_batches=True,
        ),
        View(
            "stress",
            "Life and stress",
            life_and_stress.view,
            life_and_stress.offered,
            unmoved_by="estimate until bands",
            allows_for_batches=True,
        ),
        View(
            "clock",
            "Same aging?",
            same_aging.view,
            life_and_stress.offered,
            unmoved_by="estimate until bands",
        ),
        View("curves", "Hazard and intensity", hazard_and_intensity.view),
        View(
            "numbers",
            "Sizes and tests",
            sizes_and_tests.view,
            both_are_data,
            unmoved_by="estimate until bands",
            part_of="verdict",
        ),
        View("time", "Over time", over_time.view, both_are_data, unmoved_by="bands"),
        View(
            "intervals",
            "Interval study",
            interval_study.view,
            both_are_data,
            unmoved_by="estimate level until bands",
        ),
        View("orders", "Stochastic orders", stochastic_orders.view, unmoved_by="bands"),
        View(
            "plan",
            "Plan a test",
            plan_a_test.view,
            unmoved_by="estimate until bands",
            part_of="verdict",
            plans=True,
        ),
    ],
    example="deadbolt",
    one_group=False,
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
