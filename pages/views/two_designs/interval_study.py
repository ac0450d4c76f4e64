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
from pages.ui.frame.view import Block, Result
from pages.ui.pickers.pair import pick_method, pick_pair
from pages.ui.settings.controls import Settings

from .hazard_and_intensity import MEASURES

_NAMES = {measure: measure.replace("_", " ").capitalize() for measure in MEASURES}
_TABLES = {
    "leads": "Who leads (Table 6)",
    "both": "Side by side (Table 4)",
    "first": "The first design (Table 2)",
    "second": "The second design (Table 3)",
    "intensity": "Intensities (Table 5)",
}
_METHOD = (
    "Each cell compares two noisy estimates, and the intensity is made from the hazard and the "
    "reliability, so they are not three separate votes."
)


def view(subject: Subject, settings: Settings) -> Result:
    pair = pick_method(pick_pair(subject, settings), settings)
    chosen = settings.choice("table", "Show", _TABLES)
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
        Table(_TABLES[code], _rows(pair, code, estimates, study), digits=4),
    ]
    shown, other = blocks if chosen == "leads" else blocks[::-1]
    return Result(
        _say(study),
        [shown],
        "Counting intervals cannot show that a design is better. The verdict does that.",
        pair.cautions,
        [_shares(study), other],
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


def _shares(study: core.IntervalStudy) -> Table:
    rows = []
    for measure in MEASURES:
        shares = zip(
            ("First", "A tie", "Second"),
            study.shares(measure),
            study.shares(measure, by_time=True),
            strict=True,
        )
        row: dict[str, object] = {"Leads in": _NAMES[measure]}
        row |= {
            name: f"{percent(count)} of intervals, {percent(time)} of time"
            for name, count, time in shares
        }
        rows.append(
            row
            | {
                "Stands alone": study.outvoted(measure).size
                if measure != "reversed_hazard"
                else None
            }
        )
    return Table("Shares of intervals and of time", rows)


def _say(study: core.IntervalStudy) -> str:
    def faultless(measure: str) -> bool:
        return not study.outvoted(measure).size and not (study.leader[measure] == 0).any()

    finding = "That fails here."
    if faultless("hazard"):
        finding = (
            "That holds here, but just as well for the intensity."
            if faultless("intensity")
            else "That holds here."
        )
    return (
        f"The measures disagree on {study.disagreement.size} of "
        f"{counted(study.end.size, 'interval')}. The paper prefers the hazard, because it never "
        f"ties, nor opposes both reliability and intensity. **{finding}**"
    )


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
    columns = {"From": study.start, "To": study.end}
    names = {1.0: "first", -1.0: "second", 0.0: "tie"}
    for measure in MEASURES:
        for place, own in zip(("first", "second"), estimates, strict=True):
            columns[f"{_NAMES[measure]}, {place}"] = own.at(measure, study.end)
        columns[f"{_NAMES[measure]} leader"] = np.array(
            [names.get(value, "") for value in study.leader[measure]]
        )
    return rows_of(columns)
