"""Order statistics: systems of identical parts (Kayid and Alanazi)."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Page, View
from pages.ui.server.deadline import SLOW_SECONDS
from pages.views.order_statistics import (
    classes_kept,
    every_k,
    hazard_and_elasticity,
    life_and_mission,
    the_system,
    unlike_parts,
)

PAGE = Page(
    "order_statistics",
    "Order statistics",
    "How does a system of n identical parts age, if it stops at the k-th failure?",
    [
        View("survival", "The system", the_system.view),
        View("hazard", "Hazard and elasticity", hazard_and_elasticity.view),
        View("all", "Every k", every_k.view, unmoved_by="level bands"),
        View("classes", "Classes kept", classes_kept.view, seconds=SLOW_SECONDS),
        View("life", "Life and mission", life_and_mission.view, unmoved_by="bands"),
        View("structure", "Unlike parts", unlike_parts.view, seconds=SLOW_SECONDS),
    ],
    example="gamma",
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
