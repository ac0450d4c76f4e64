"""Relative aging classes (Kayid and Alanazi)."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Collection, Page, View
from pages.ui.server.deadline import SLOW_SECONDS
from pages.views.relative_aging import (
    classes,
    curves,
    failure_rate_ratio,
    parameter_map,
    simulation_study,
    table_1,
    time_on_test,
)

PAGE = Page(
    "relative_aging",
    "Relative aging",
    "Does it age faster or more slowly as it gets older?",
    [
        View("ratio", "Failure rate ratio", failure_rate_ratio.view),
        View("curves", "Curves", curves.view),
        View("classes", "Classes", classes.view, seconds=SLOW_SECONDS),
        View(
            "map",
            "Map of parameters",
            parameter_map.view,
            parameter_map.offered,
            seconds=SLOW_SECONDS,
            unmoved_by="estimate",
            shows_progress=True,
        ),
        Collection(
            "results",
            "The paper's results",
            [
                View(
                    "table",
                    "Classes of families (Table 1)",
                    table_1.view,
                    unmoved_by="group estimate level until bands",
                    uses_subject=False,
                ),
                View(
                    "study",
                    "Simulation study (Tables 2, 3)",
                    simulation_study.view,
                    simulation_study.offered,
                    unmoved_by="level until bands",
                    uses_subject=False,
                ),
                View(
                    "time_on_test",
                    "Time on test (Figure 8)",
                    time_on_test.view,
                    time_on_test.offered,
                    unmoved_by="estimate bands",
                ),
            ],
        ),
    ],
    example="glass_fiber",
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
