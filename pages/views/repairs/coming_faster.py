"""Whether repairs come faster with age: the histories, their mean, and two tests."""

import core
from core.analysis.repairs import SMALL_FLEET, Assessment, assess
from core.analysis.subject import Subject
from core.charts.histories import histories
from core.charts.repairs import trend_figure
from core.questions.repairs import mean_so_far, say_time_between, times_between_by_kind
from core.wording.sizes import interval_words
from core.wording.text import counted, num, p_value, sentences
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result, Text
from pages.ui.pickers.repairs import fleet_name, has_repairs, pick_fleet
from pages.ui.settings.controls import Settings

_QUESTIONS = {
    "laplace": ("Laplace", "Is the fleet's rate the same at every age?"),
    "gap_order": ("Order of gaps", "Do each unit's own gaps stay the same?"),
}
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


def view(subject: Subject, settings: Settings) -> Result:
    if not has_repairs(subject, settings):
        return _invitation()
    fleet = pick_fleet(subject, settings)
    repairs, found = fleet.repairs, assess(subject, fleet)
    law, tests, warnings = found.law, found.tests, [*fleet.cautions, *found.problems]
    if 1 < repairs.size < SMALL_FLEET:
        warnings.append(f"With {repairs.size} units, the limits say little about how units differ.")
    link = {"of": "rate"} | (
        {"group": fleet.group} if subject.loaded and len(subject.loaded.groups) > 1 else {}
    )
    link["subject"] = subject.loaded.name if subject.loaded else ""
    return Result(
        sentences(
            fleet_name(subject, fleet), _say_trend(subject, repairs, found), _say_mtbf(subject, law)
        ),
        [histories(subject.unit, repairs), trend_figure(subject, repairs, found.fitted)],
        sentences(
            "If the mean bends upward, repairs come faster.",
            "" if found.misfits else _say_gaps(subject, tests),
            f"Shading is a {subject.confidence} band.",
        ),
        warnings,
        [
            Text(
                sentences(
                    _say_shape(subject, law),
                    mean_so_far(subject, repairs)[0],
                    say_time_between(subject, repairs)[0],
                )
            ),
            *_kinds(subject, repairs),
            Table("Two questions", _rows(tests)),
            Text(
                "The rate of repair is a hazard, so it has aging curves.",
                ("relative_aging", link | {"tab": "curves"}),
            ),
            Text("It has weighted means too.", ("weighted_means", link)),
        ],
        _METHOD,
    )


def _kinds(subject: Subject, repairs: core.Repairs) -> list[Table]:
    kinds = times_between_by_kind(subject, repairs)
    rows: list[Row] = [{"Kind of repair": kind, "MTBF": each} for kind, each in kinds.items()]
    return [Table("Mean time between failures, by kind", rows)] if rows else []


def _invitation() -> Result:
    return Result(
        "**This page needs data on repairs.** Load a file with several rows for each unit, "
        "or a log of dates by machine, on the page Your data.",
        [Text("Valve seats in 41 diesel engines.", ("repairs", {"subject": "valve_seats"}))],
    )


def _say_trend(subject: Subject, repairs: core.Repairs, found: Assessment) -> str:
    rate = found.tests.get("laplace")
    pace = found.say_pace(subject.words.repair)
    if not pace:
        seen = f"{counted(repairs.time.size, 'repair')} in {counted(repairs.size, 'unit')}"
        tested = f"; {p_value(rate.pvalue)}" if rate else ""
        return (
            "**The data cannot tell whether the rate of repair changes with age** "
            f"({seen}{tested})."
        )
    if found.direction and rate and rate.rejects(subject.level):
        return f"**{pace}** ({p_value(rate.pvalue)})."
    return f"**{pace}.**"


def _say_mtbf(subject: Subject, law: core.PowerLaw | None) -> str:
    if law is None:
        return ""
    now = subject.remember(law.between_failures, level=subject.level)
    return (
        f"At {subject.terms.when(law.repairs.end.max())}, {subject.words.time_between} "
        f"is {subject.terms.amount(now.estimate)}{interval_words(now)}."
    )


def _say_shape(subject: Subject, law: core.PowerLaw | None) -> str:
    if law is None:
        return ""
    shape = subject.remember(law.interval, "shape", level=subject.level)
    return f"The power law's shape is {num(shape.estimate)}{interval_words(shape)}."


def _say_gaps(subject: Subject, tests: dict[str, core.Significance]) -> str:
    if (gaps := tests.get("gap_order")) is None:
        return ""
    if gaps.rejects(subject.level):
        return (
            "Within each unit, the gaps between repairs "
            f"{'shrink' if gaps.statistic > 0 else 'grow'} ({p_value(gaps.pvalue)})."
        )
    if "laplace" in tests and tests["laplace"].rejects(subject.level):
        return (
            "Within each unit, the gaps between repairs show no clear trend "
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
