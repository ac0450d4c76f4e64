"""Two designs compared (Swain, Bhattacharjee and Misra), and more than two."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Collection, Page, View
from pages.ui.pickers.pair import both_are_data
from pages.views.two_designs import (
    ages_faster,
    all_groups,
    interval_study,
    plan_a_test,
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
            "verdict",
            "Verdict",
            verdict.view,
            unmoved_by="estimate bands",
            allows_for_batches=True,
            sections=[
                View(
                    "numbers",
                    "Sizes and tests",
                    sizes_and_tests.view,
                    both_are_data,
                    unmoved_by="estimate until bands",
                ),
                View(
                    "plan",
                    "Plan a test",
                    plan_a_test.view,
                    unmoved_by="estimate until bands",
                    plans=True,
                ),
            ],
        ),
        View(
            "groups",
            "All groups",
            all_groups.view,
            all_groups.offered,
            unmoved_by="estimate bands",
            allows_for_batches=True,
        ),
        View("curves", "Which ages faster", ages_faster.view),
        Collection(
            "results",
            "The paper's results",
            [
                View(
                    "orders",
                    "Stochastic orders (Definition 1.1)",
                    stochastic_orders.view,
                    unmoved_by="bands",
                ),
                View(
                    "intervals",
                    "Interval study (Tables 2 to 6)",
                    interval_study.view,
                    both_are_data,
                    unmoved_by="estimate level until bands",
                ),
            ],
        ),
    ],
    example="deadbolt",
    one_group=False,
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
