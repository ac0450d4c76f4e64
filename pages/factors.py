"""Factors: how life depends on stress and on other factors."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Page, View
from pages.ui.pickers.factors import has_factors
from pages.views.factors import (
    aging_all_else_equal,
    effect_over_age,
    life_and_stress,
    life_at_settings,
    same_aging,
    what_matters,
)

PAGE = Page(
    "factors",
    "Factors",
    "How does life depend on stress and on other factors?",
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
            "stress",
            "Life and stress",
            life_and_stress.view,
            life_and_stress.offered,
            example="fluid",
            unmoved_by="estimate until bands",
            allows_for_batches=True,
            sections=[
                View(
                    "clock",
                    "Does it age alike at every stress?",
                    same_aging.view,
                    life_and_stress.offered,
                    example="fluid",
                    unmoved_by="estimate until bands",
                )
            ],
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
