"""Order statistics: systems of identical parts (Kayid and Alanazi)."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Collection, Page, View
from pages.ui.server.deadline import SLOW_SECONDS
from pages.views.order_statistics import (
    classes_kept,
    hazard_and_elasticity,
    lemma,
    life_and_mission,
    the_system,
    unlike_parts,
)

PAGE = Page(
    "order_statistics",
    "Order statistics",
    "How does a system age, if only some of its parts must work?",
    [
        View("survival", "The system", the_system.view),
        View("life", "Life and mission", life_and_mission.view, unmoved_by="bands"),
        View("structure", "Unlike parts", unlike_parts.view, seconds=SLOW_SECONDS),
        View("classes", "Classes kept", classes_kept.view, seconds=SLOW_SECONDS),
        Collection(
            "results",
            "The paper's results",
            [
                View("hazard", "Hazard and elasticity (Figure 2)", hazard_and_elasticity.view),
                View(
                    "lemma",
                    "What spares add (Lemma 3.1)",
                    lemma.view,
                    unmoved_by="group estimate level until bands",
                    uses_subject=False,
                ),
            ],
        ),
    ],
    example="gamma",
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
