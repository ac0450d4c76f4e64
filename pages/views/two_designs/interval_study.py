"""The paper's interval-wise study (Table 6), and Tables 2 to 5, for any two samples."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.pair import Pair
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Boxes, Figure
from core.wording.text import counted, percent
from pages.ui.frame.tables import Row, Table, rows_of
from pages.ui.frame.view import Block, Result, Text
from pages.ui.pickers.pair import pick_method, pick_pair
from pages.ui.settings.controls import Settings

from .side_by_side import MEASURES

_NAMES = {measure: measure.replace("_", " ").capitalize() for measure in MEASURES}
_TABLES = {
    "leads": "Who leads (Table 6)",
    "both": "Side by side (Table 4)",
    "first": "{first} (Table 2)",
    "second": "{second} (Table 3)",
    "intensity": "Intensities (Table 5)",
}
_METHOD = (
    "Each cell compares two noisy estimates, and the intensity is made from the hazard and the "
    "reliability, so they are not three separate votes."
)


def view(subject: Subject, settings: Settings) -> Result:
    pair = pick_method(pick_pair(subject, settings), settings)
    first, second = pair.labels
    titles = {code: title.format(first=first, second=second) for code, title in _TABLES.items()}
    chosen = settings.choice("table", "Show", titles)
    if pair.width is None:
        pair = replace(
            pair,
            paper_tables=settings.switch("paper_tables", "Reversed hazard as printed"),
        )
    estimates = [pair.intervals(source) for source in pair.sources]
    study, code = (
        subject.remember(core.interval_study, *estimates),
        "both" if chosen == "leads" else chosen,
    )
    blocks: list[Block] = [
        _strips(pair, study),
        Table(titles[code], _rows(pair, code, estimates, study), digits=4),
    ]
    shown, other = blocks if chosen == "leads" else blocks[::-1]
    return Result(
        _say(study),
        [shown],
        "Counting intervals cannot show that a design is better. The verdict does that.",
        pair.cautions,
        [*_check_of_claim(study), _shares(pair, study), other],
        [_METHOD],
    )


def _strips(pair: Pair, study: core.IntervalStudy) -> Figure:
    disagree = np.where(np.isin(np.arange(study.end.size), study.disagreement), 2, np.nan)
    rows = {_NAMES[measure]: study.leader[measure] for measure in MEASURES} | {
        "They disagree": disagree
    }
    kinds = {
        1: (pair.labels[0], figures.BLUE),
        -1: (pair.labels[1], figures.ORANGE),
        0: ("A tie", figures.GREY),
        2: ("Disagreement", figures.PINK),
    }
    boxes = []
    for value, (label, colour) in kinds.items():
        spans = [
            (study.start[a], study.end[b], -place - 0.4, -place + 0.4)
            for place, row in enumerate(rows.values())
            for a, b in figures.stretches(row == value)
            if row[a] == value
        ]
        if spans:
            left, right, bottom, top = np.array(spans).T
            boxes.append(Boxes(label, colour, left, right, bottom, top, opacity=0.9))
    labels = {float(-place): name for place, name in enumerate(rows)}
    return Figure(
        "Who leads on each interval",
        pair.sides[0].terms.time_title,
        "Measure",
        [],
        (0.5 - len(rows), 0.5),
        boxes=boxes,
        y_labels=labels,
    )


def _shares(pair: Pair, study: core.IntervalStudy) -> Table:
    rows: list[Row] = []
    for measure in MEASURES:
        leaders = pair.labels[0], "A tie", pair.labels[1]
        shares = zip(
            leaders, study.shares(measure), study.shares(measure, by_time=True), strict=True
        )
        rows += [
            {
                "Measure": _NAMES[measure],
                "Leader": name,
                "Share of intervals": percent(count),
                "Share of time": percent(time),
            }
            for name, count, time in shares
        ]
    return Table("Shares of intervals and of time", rows)


def _say(study: core.IntervalStudy) -> str:
    total = counted(study.end.size, "interval")
    return (
        f"**The measures disagree about the leader** on **{study.disagreement.size}** of {total}."
    )


def _check_of_claim(study: core.IntervalStudy) -> list[Block]:
    measures = [measure for measure in MEASURES if measure != "reversed_hazard"]
    alone = {measure: study.outvoted(measure).size for measure in measures}
    ties = {measure: int((study.leader[measure] == 0).sum()) for measure in measures}
    finding = "That is not so here."
    if alone["hazard"] == ties["hazard"] == 0:
        finding = "That is so here."
        if alone["intensity"] == ties["intensity"] == 0:
            finding = "That is so here, but it is true of the intensity too."
    claim = (
        "The paper prefers the hazard, because it never gives a tie and never disagrees with both "
        "the reliability and the intensity."
    )
    rows: list[Row] = [
        {"Measure": _NAMES[each], "Ties": ties[each], "Disagrees with both others": alone[each]}
        for each in measures
    ]
    return [Text(f"{claim} {finding}"), Table("The paper's claim", rows)]


def _rows(
    pair: Pair, table: str, estimates: list[core.IntervalEstimates], study: core.IntervalStudy
) -> list[Row]:
    if table in ("first", "second"):
        own = estimates[0] if table == "first" else estimates[1]
        columns = {
            "From": own.start,
            "To": own.end,
            "Reliability": own.reliability,
            "Density": own.density,
            "Hazard": own.hazard,
        }
        return rows_of(
            columns | {"Reversed hazard": own.reversed_hazard, "Intensity / t": own.intensity_slope}
        )
    if table == "intensity":
        return [
            {"Design": label, "t": float(time), "Intensity": float(time * slope)}
            for label, own in zip(pair.labels, estimates, strict=True)
            for start, end, slope in zip(
                own.start[1:], own.end[1:], own.intensity_slope[1:], strict=True
            )
            for time in np.linspace(start, end, 6)[:-1]
        ]
    # The columns cannot hold the groups' names, which could be the same as ours.
    columns = {"From": study.start, "To": study.end}
    names = {1.0: pair.labels[0], -1.0: pair.labels[1], 0.0: "A tie"}
    for number, label in enumerate(pair.labels, 1):
        columns[f"Design {number}"] = np.full(study.end.size, label)
    for measure in MEASURES:
        for number, own in enumerate(estimates, 1):
            columns[f"{_NAMES[measure]} {number}"] = own.at(measure, study.end)
        columns[f"{_NAMES[measure]} leader"] = np.array(
            [names.get(value, "") for value in study.leader[measure]]
        )
    return rows_of(columns)
