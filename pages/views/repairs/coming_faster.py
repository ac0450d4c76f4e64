"""Whether repairs come faster with age: the histories, their mean, and two tests."""

from dataclasses import dataclass

import numpy as np

import core
from pages.ui.analysis.subject import Subject
from pages.ui.charts import figures
from pages.ui.charts.figures import Curve
from pages.ui.charts.repairs import histories, mean_curve, mean_figure
from pages.ui.frame.settings import Settings
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result, Text
from pages.ui.pickers.repairs import MISFIT, Fleet, has_repairs, pick_fleet
from pages.ui.wording.text import counted, from_to, message, num, p_value, plain, sentences

_QUESTIONS = {
    "laplace": ("Laplace", "Is the fleet's rate the same at every age?"),
    "gap_order": ("Order of gaps", "Do each unit's own gaps stay the same?"),
}
_SMALL_FLEET, _MANY_TIES = 10, 0.1
_METHOD = [
    "The mean cumulative function (MCF) adds each repair over the number of units watched at its "
    "age. Its limits come from the spread between units (Lawless and Nadeau, 1995), so they hold "
    "when units differ. The power law (Crow-AMSAA) has (t / scale) ^ shape repairs by age t. A "
    "shape under 1 is reliability growth.",
    "Laplace's test asks about the fleet's rate at each age, and the test of gaps about each "
    "unit's own. They can disagree: parts that wear out and are replaced by new ones give a rate "
    "that rises at first, though no unit is getting worse. If a unit often has several repairs at "
    "one age, the tests count those as one.",
]


@dataclass(frozen=True)
class Assessment:
    curves: list[Curve]
    law: core.PowerLaw | None
    """None if it cannot be fitted, or misfits."""
    misfits: bool
    tests: dict[str, core.Significance]
    merged: bool
    """Whether the tests count repairs at one age as one."""
    problems: list[str]
    direction: int = 0
    """1 if repairs seem to come faster, and -1 if more slowly."""
    firm: bool = False


def assess(subject: Subject, fleet: Fleet) -> Assessment:
    repairs, problems = fleet.repairs, []
    visits = subject.remember(repairs.visits)
    merged = visits.time.size < (1 - _MANY_TIES) * repairs.time.size
    curves = [mean_curve(subject, repairs, "Mean of the units", figures.SURVIVAL)]
    law, misfits, tests = None, False, {}
    try:
        law = subject.remember(core.fit_power_law, repairs)
        ages = np.linspace(repairs.start.min(), repairs.end.max(), 80)
        fitted = law.cumulative_hazard(ages) - law.cumulative_hazard(ages[0])
        curves.append(Curve("Power law", ages, fitted, figures.SIDES[1]))
        if misfits := law.misfits:
            law, problems = None, [MISFIT]
    except core.CannotTell as error:
        problems.append(message(error))
    for method in _QUESTIONS if repairs.time.size else ():
        try:
            tests[method] = core.repair_trend(visits if merged else repairs, method)
        except core.CannotTell as error:
            problems.append(message(error))
    trend = _direction(subject, repairs, tests, law)
    return Assessment(curves, law, misfits, tests, merged, problems, *trend)


def _direction(
    subject: Subject,
    repairs: core.Repairs,
    tests: dict[str, core.Significance],
    law: core.PowerLaw | None,
) -> tuple[int, bool]:
    """With whether it is firm."""
    rate, gaps = tests.get("laplace"), tests.get("gap_order")
    shape = law.interval("shape", level=subject.level) if law else None
    by_law = int(shape.lower > 1) - int(shape.upper < 1) if shape else 0
    if rate is None or not rate.rejects(subject.level):
        return by_law, False
    direction = 1 if rate.statistic > 0 else -1
    # Laplace's test takes repairs to come at random. Bursts would fool it, but not these.
    if repairs.size < _SMALL_FLEET or shape is None:
        agrees = gaps is not None and gaps.rejects(subject.level) and gaps.statistic * direction > 0
        return direction, agrees
    return direction, by_law == direction


def view(subject: Subject, settings: Settings) -> Result:
    if not has_repairs(subject, settings):
        return _invitation(subject)
    fleet = pick_fleet(subject, settings)
    repairs, found = fleet.repairs, assess(subject, fleet)
    law, tests, warnings = found.law, found.tests, [*fleet.cautions, *found.problems]
    if 1 < repairs.size < _SMALL_FLEET:
        warnings.append(f"With {repairs.size} units, the limits say little about how units differ.")
    link = {"of": "rate"} | (
        {"group": fleet.group} if subject.loaded and len(subject.loaded.groups) > 1 else {}
    )
    link["subject"] = subject.loaded.name if subject.loaded else ""
    return Result(
        sentences(
            _say_trend(subject, repairs, found),
            _say_law(subject, law),
            "" if found.misfits else _say_gaps(subject, tests),
        ),
        [histories(subject.unit, repairs), mean_figure(subject, found.curves)],
        "A mean that bends upward says that repairs come faster. Shading is a "
        f"{subject.confidence} band.",
        warnings,
        [
            Table("Two questions", _rows(tests)),
            Text(
                "The rate of repair is a hazard, so it has aging curves.",
                ("relative_aging", link | {"tab": "curves"}),
            ),
            Text("It has weighted means too.", ("weighted_means", link)),
        ],
        _METHOD,
        _code(subject, fleet, tests, law, ".visits()" * found.merged),
    )


def _invitation(subject: Subject) -> Result:
    return Result(
        f"**{plain(subject.label)} has no repairs.** Load a file with several rows for each unit, "
        "or a log of dates by machine, on the page Your data.",
        [Text("Valve seats in 41 diesel engines.", ("repairs", {"subject": "valve_seats"}))],
    )


def _say_trend(subject: Subject, repairs: core.Repairs, found: Assessment) -> str:
    rate = found.tests.get("laplace")
    if found.misfits:
        return "**The rate of repair changes with age, but not as a power of it.**"
    if not found.direction:
        seen = f"{counted(repairs.time.size, 'repair')} in {counted(repairs.size, 'unit')}"
        tested = f"; {p_value(rate.pvalue)}" if rate else ""
        return (
            "**The data cannot tell whether the rate of repair changes with age** "
            f"({seen}{tested})."
        )
    pace = "faster" if found.direction > 0 else "more slowly"
    said = f"**Repairs {'come' if found.firm else 'seem to come'} {pace} with age"
    return (
        f"{said}** ({p_value(rate.pvalue)})."
        if rate and rate.rejects(subject.level)
        else f"{said}.**"
    )


def _say_law(subject: Subject, law: core.PowerLaw | None) -> str:
    if law is None:
        return ""
    shape, now = (
        law.interval("shape", level=subject.level),
        law.between_failures(level=subject.level),
    )
    return (
        f"The power law's shape is {num(shape.estimate)} ({subject.confidence} interval "
        f"{from_to(shape.lower, shape.upper)}). At {subject.when(law.repairs.end.max())}, the time "
        f"between failures (MTBF) is **{subject.amount(now.estimate)}** "
        f"({from_to(now.lower, now.upper)})."
    )


def _say_gaps(subject: Subject, tests: dict[str, core.Significance]) -> str:
    if (gaps := tests.get("gap_order")) is None:
        return ""
    if gaps.rejects(subject.level):
        return (
            f"Each unit's own gaps {'shrink' if gaps.statistic > 0 else 'grow'} "
            f"({p_value(gaps.pvalue)})."
        )
    if "laplace" in tests and tests["laplace"].rejects(subject.level):
        return (
            "That is the rate by age: a unit's own gaps show no clear trend "
            f"({p_value(gaps.pvalue)})."
        )
    return ""


def _rows(tests: dict[str, core.Significance]) -> list[Row]:
    return [
        {
            "Test": _QUESTIONS[name][0],
            "Asks": _QUESTIONS[name][1],
            "z": test.statistic,
            "p": test.pvalue,
        }
        for name, test in tests.items()
    ]


def _code(
    subject: Subject,
    fleet: Fleet,
    tests: dict[str, core.Significance],
    law: core.PowerLaw | None,
    merging: str,
) -> list[str]:
    lines = [
        f"repairs = {fleet.code}",
        f"print(core.mean_cumulative(repairs, repairs.end.max(){subject.level_code}))",
        *(f"print(core.repair_trend(repairs{merging}, {method!r}))" for method in tests),
    ]
    fitted = f"print(law := core.fit_power_law(repairs), law.interval('shape'{subject.level_code}))"
    return [*lines, fitted] if law else lines
