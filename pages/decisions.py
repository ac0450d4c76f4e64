"""From how it ages to what to do."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.frame.view import Page, View
from pages.views.decisions import burn_it_in, failures_ahead, replace_early, testing_needed

PAGE = Page(
    "decisions",
    "Decisions",
    "Given how it ages, what should you do?",
    [
        View("replace", "Replace early?", replace_early.view),
        View("burn_in", "Burn it in?", burn_it_in.view),
        View(
            "forecast",
            "Failures ahead",
            failures_ahead.view,
            example="genfan",
            unmoved_by="until bands",
            plans=True,
        ),
        View(
            "demonstration",
            "Testing needed",
            testing_needed.view,
            example="deadbolt",
            unmoved_by="until bands",
            plans=True,
        ),
    ],
    example="aarset",
)

if __name__ in ("__main__", "__page__"):
    from pages.ui.screen.shell import show

    show(PAGE)
