"""The repairs to expect, and the best period for an overhaul."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.repairs import MISFIT
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure
from core.charts.quantities import marked
from core.charts.repairs import age_title
from core.checks import FloatArray
from core.wording.costs import Cost, say_costs
from core.wording.text import counted, from_to, num, round_figure, sentences
from pages.ui.frame.view import Result
from pages.ui.pickers.repairs import fleet_name, pick_fleet
from pages.ui.settings.controls import Settings

_PERIODS = 400
_METHOD = [
    "Each unit goes on from its last age at a rate between its own and the fleet's: under the "
    "power law, or the smooth rate where that law does not fit. The prediction interval allows for "
    "chance, and for the doubt in the estimates.",
    "A repair leaves a unit as it was, and an overhaul makes it new. With an overhaul every T, the "
    "cost rate is (overhaul cost + repair cost × expected repairs by T) / T (Barlow and Hunter, "
    "1960).",
]


def view(subject: Subject, settings: Settings) -> Result:
    fleet = pick_fleet(subject, settings)
    repairs, oldest = fleet.repairs, float(fleet.repairs.end.max())
    period = settings.number("ahead", "Further time for each unit", round_figure(oldest / 4))
    costs = (
        settings.number("overhaul_cost", "Cost of an overhaul", 4),
        settings.number("repair_cost", "Cost of a repair", 1),
    )
    law = subject.remember(core.rate_of_repair, repairs)
    count = subject.remember(core.forecast_repairs, repairs, period, level=subject.level)
    best = subject.remember(core.best_overhaul, law, *costs)
    far = "The forecast reaches far past the oldest age watched, and rests on the trend so far."
    if isinstance(law, core.PowerLaw):
        advice = _say_overhaul(subject, law, best, costs)
    else:
        advice = _say_smooth_overhaul(subject, law, best, costs)
    limits = from_to(np.floor(count.lower), np.ceil(count.upper), digits=6)
    return Result(
        sentences(
            fleet_name(subject, fleet),
            f"In a further {subject.terms.amount(period, 6)}{'' if subject.unit else ' of age'}, "
            f"expect **about {num(count.estimate, 2)} repairs** in {counted(repairs.size, 'unit')} "
            f"({subject.confidence} prediction interval {limits}).",
        )
        + f"  \n{advice} {_say_costs(costs, settings)}",
        [_costs(subject, law, best, costs)],
        f"The lowest point is the best period. Shading is a {subject.confidence} band.",
        [
            *fleet.cautions,
            far if period > oldest / 2 else "",
            MISFIT if isinstance(law, core.SmoothRate) else "",
        ],
        method=_METHOD,
    )


def _say_costs(costs: tuple[float, float], settings: Settings) -> str:
    return say_costs(
        Cost("an overhaul", costs[0], settings.is_given("overhaul_cost")),
        Cost("a repair", costs[1], settings.is_given("repair_cost")),
    )


def _say_overhaul(
    subject: Subject, law: core.PowerLaw, best: core.Overhaul, costs: tuple[float, float]
) -> str:
    shape, oldest = law.interval("shape", level=subject.level), float(law.repairs.end.max())
    if shape.upper < 1:
        return "**No overhaul pays:** the rate of repair falls with age."
    if best.period is None or shape.lower <= 1:
        return (
            "**The data cannot show that an overhaul pays,** since the rate of repair may not rise."
        )
    if best.period > oldest:
        return (
            f"**The data cannot show a best period for an overhaul.** The power law puts it at "
            f"{subject.terms.amount(best.period)}, past the oldest age watched, "
            f"{subject.terms.amount(oldest)}."
        )
    limits = subject.remember(
        core.band,
        law,
        lambda model: core.best_overhaul(model, *costs).period or np.inf,
        level=subject.level,
    )
    return _advice(subject, best, limits)


def _say_smooth_overhaul(
    subject: Subject, rate: core.SmoothRate, best: core.Overhaul, costs: tuple[float, float]
) -> str:
    """A smooth rate is known only as far as the data go, so the best period must lie in there."""
    oldest = float(rate.repairs.end.max())
    periods = np.linspace(0, oldest, _PERIODS + 1)[1:]

    def cheapest(model: core.Lifetime) -> FloatArray:
        rates = (costs[0] + costs[1] * model.cumulative_hazard(periods)) / periods
        return np.asarray(periods[np.argmin(rates)])

    limits = subject.remember(core.band, rate, cheapest, level=subject.level)
    if best.period is None or max(best.period, float(limits.upper)) >= oldest:
        return (
            "**The data cannot show that an overhaul pays** before the oldest age watched, "
            f"{subject.terms.amount(oldest)}."
        )
    return _advice(subject, best, limits)


def _advice(subject: Subject, best: core.Overhaul, limits: core.Band) -> str:
    assert best.period is not None
    return (
        f"**Overhaul every {subject.terms.amount(round_figure(best.period, 3))}** "
        f"({from_to(limits.lower, limits.upper)})."
    )


def _costs(
    subject: Subject,
    law: core.PowerLaw | core.SmoothRate,
    best: core.Overhaul,
    costs: tuple[float, float],
) -> Figure:
    oldest = float(law.repairs.end.max())
    last = min(max(2 * (best.period or 0), oldest), 8 * oldest)
    periods = np.linspace(min(last / 12, (best.period or last) / 3), last, 80)
    found = subject.remember(
        core.band,
        law,
        lambda model: (costs[0] + costs[1] * model.cumulative_hazard(periods)) / periods,
        level=subject.level,
        vectorized=True,
    )
    cost = Curve("Cost rate", periods, found.estimate, figures.SURVIVAL, found.lower, found.upper)
    curves = [replace(cost, known=(0, oldest))]
    if best.period and best.period < last:
        curves.append(marked(f"Lowest: {num(best.cost_rate)}", [best.period], [best.cost_rate]))
    return Figure(
        "The cost of each period between overhauls",
        age_title(subject.unit, "Period"),
        subject.terms.rate_title("Cost"),
        curves,
    )
