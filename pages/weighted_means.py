"""Weighted mean failure rates (Bhattacharjee, Sunoj and Anwar)."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Collection, Page, View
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
        View(
            "means",
            "The means",
            the_means.view,
            sections=[
                View(
                    "definitions",
                    "Definitions",
                    definitions.view,
                    unmoved_by="group estimate level until bands",
                )
            ],
        ),
        View("lifetime", "Weighted lifetime", weighted_lifetime.view),
        View("classes", "Classes", classes.view),
        View("quantiles", "Quantiles", quantiles.view, unmoved_by="level bands"),
        Collection(
            "results",
            "The paper's results",
            [
                View("mixture", "Mixtures (section 2)", mixtures.view, unmoved_by="level bands"),
                View(
                    "proportional",
                    "Characterisations (3.1, 3.2)",
                    characterisations.view,
                    unmoved_by="level bands",
                ),
                View("bounds", "Bounds (3.5 to 3.7)", bounds.view, unmoved_by="level bands"),
            ],
        ),
    ],
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
