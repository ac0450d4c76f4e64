"""Weighted mean failure rates (Bhattacharjee, Sunoj and Anwar)."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Page, View
from pages.views.weighted_means import (
    bounds,
    characterisations,
    classes,
    definitions,
    mixtures,
    quantiles,
    the_means,
    weighted_lifetime,
)

PAGE = Page(
    "weighted_means",
    "Weighted means",
    "What is the average failure rate so far, if some ages count more than others?",
    [
        View("means", "The means", the_means.view),
        View(
            "definitions",
            "Definitions",
            definitions.view,
            unmoved_by="group estimate level until bands",
            part_of="means",
        ),
        View("lifetime", "Weighted lifetime", weighted_lifetime.view),
        View("mixture", "Mixtures", mixtures.view, unmoved_by="level bands"),
        View("classes", "Classes", classes.view),
        View("bounds", "Bounds", bounds.view, unmoved_by="level bands"),
        View("proportional", "Characterisations", characterisations.view, unmoved_by="level bands"),
        View("quantiles", "Quantiles", quantiles.view, unmoved_by="level bands"),
    ],
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
