"""Factors: what goes with a shorter life, all else equal."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Page, View
from pages.ui.pickers.factors import has_factors
from pages.views.factors import (
    aging_all_else_equal,
    effect_over_age,
    life_at_settings,
    what_matters,
)

PAGE = Page(
    "factors",
    "Factors",
    "What goes with a shorter life, all else equal?",
    [
        View(
            "effects",
            "What matters",
            what_matters.view,
            unmoved_by="estimate until bands",
            allows_for_batches=True,
        ),
        View(
            "life",
            "Life at these settings",
            life_at_settings.view,
            has_factors,
            unmoved_by="estimate",
            allows_for_batches=True,
        ),
        View(
            "lasting",
            "Does the effect last?",
            effect_over_age.view,
            effect_over_age.offered,
            unmoved_by="estimate until bands",
            allows_for_batches=True,
        ),
        View(
            "aging",
            "Aging, all else equal",
            aging_all_else_equal.view,
            has_factors,
            unmoved_by="estimate",
        ),
    ],
    example="rotterdam",
    one_group=False,
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
