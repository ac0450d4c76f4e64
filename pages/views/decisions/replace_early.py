"""Replace it early? The age with the lowest long-run cost."""

from core.analysis.subject import Subject
from core.charts.curves import method_of, shading
from core.charts.replacement import cost_figure
from core.questions.replacement_verdict import (
    best_replacement_for,
    cautions,
    pays,
    say_replacement,
)
from core.wording.costs import Cost, say_costs
from core.wording.text import sentences
from pages.ui.frame.view import Result
from pages.ui.settings.controls import Settings

_METHOD = (
    "A unit is renewed when it fails or reaches the age, whichever comes first (Barlow and "
    "Hunter, 1960). The cost rate is the mean cost of a cycle over its mean length. The saving's "
    "interval is for the age shown, over the estimate's draws."
)


def pick_costs(settings: Settings) -> tuple[float, float]:
    return (
        settings.number("planned_cost", "Cost of a planned replacement", 1),
        settings.number("failure_cost", "Cost of a failure", 10),
    )


def view(subject: Subject, settings: Settings) -> Result:
    planned, failure = pick_costs(settings)
    found = best_replacement_for(subject, planned, failure)
    warnings = cautions(subject, found)
    wears = subject.data and subject.data.evidence().ends_rising and subject.model.observed_range
    if wears and not found.tail_seen:
        warnings.insert(1, "Past the data, the hazard is taken not to fall again.")
    near = ""
    if found.near_best and pays(subject, found):
        ages = subject.terms.stretch(*found.near_best)
        near = f"Any age {ages} costs at most 2% more than the best."
    return Result(
        sentences(
            say_replacement(subject, found, dearer=failure > planned),
            say_costs(
                Cost("a failure", failure, settings.is_given("failure_cost")),
                Cost("a planned replacement", planned, settings.is_given("planned_cost")),
            ),
        ),
        [cost_figure(subject, found, planned, failure)],
        sentences(
            "The lower the curve, the cheaper it is to replace at that age.", near, shading(subject)
        ),
        [sentences(*warnings)],
        method=[_METHOD, method_of(subject)],
    )
