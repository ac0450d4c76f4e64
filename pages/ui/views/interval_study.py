"""The paper's interval-wise study (Table 6), and Tables 2 to 5, for any two samples."""

from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

import core
from core.estimation.papers.interval_estimates import MEASURES, IntervalEstimates, IntervalStudy
from core.numerics.trends import runs

from .. import controls, display, figures
from ..pair_picker import Pair
from ..specs import strip_spec
from ..text import counted, percent, plain

_NAMES = {measure: measure.replace("_", " ").capitalize() for measure in MEASURES}
_TABLES = {
    "both": "Side by side (Tables 4 and 6)",
    "first": "The first design (Table 2)",
    "second": "The second design (Table 3)",
    "intensity": "Intensities (Table 5)",
}


def show(pair: Pair) -> None:
    assert pair.sources is not None
    top = st.container()
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        table = controls.choice("table", "Table", _TABLES)
    if pair.width is None:
        with right:
            hint = (
                "The tables divide by the share failed at the end of an interval; equation 4.4, "
                "at its start."
            )
            pair = replace(
                pair,
                paper_tables=controls.switch(
                    "paper_tables", "Reversed hazard as in the printed tables", hint=hint
                ),
            )
    assert pair.sources is not None
    estimates = [pair.intervals(source) for source in pair.sources]
    study = core.interval_study(*estimates)
    with top:
        _strips(pair, study)
        _findings(pair, study)
    display.table(_TABLES[table], _rows(pair, table, estimates, study), digits=4)


def _leaders(pair: Pair) -> dict[float, str]:
    return {1.0: pair.labels[0], -1.0: pair.labels[1], 0.0: "A tie"}


def _strips(pair: Pair, study: IntervalStudy) -> None:
    names = _leaders(pair)
    strips = {
        _NAMES[measure]: [names.get(value, "") for value in study.leader[measure]]
        for measure in MEASURES
    }
    strips["They disagree"] = np.where(
        np.isin(np.arange(study.end.size), study.disagreement), "Disagreement", ""
    ).tolist()
    frame = pd.DataFrame(
        [
            (measure, study.start[a], study.end[b], row[a])
            for measure, row in strips.items()
            for a, b in runs(np.array(row))
            if row[a]
        ],
        columns=["measure", "start", "end", "leader"],
    )
    colours = dict(
        zip(
            [*names.values(), "Disagreement"],
            (figures.BLUE, figures.ORANGE, "#b8bcc4", figures.PINK),
            strict=True,
        )
    )
    title = "Who leads on each interval"
    display.draw(strip_spec(frame, title, pair.sides[0].time_title, colours), title, lambda: frame)


def _findings(pair: Pair, study: IntervalStudy) -> None:
    rows = []
    for measure in MEASURES:
        shares = zip(study.shares(measure), study.shares(measure, by_time=True), strict=True)
        cells = [
            f"{percent(count)} of intervals, {percent(time)} of time" for count, time in shares
        ]
        rows.append(
            {
                "Leads in": _NAMES[measure],
                pair.labels[0]: cells[0],
                "A tie": cells[1],
                pair.labels[1]: cells[2],
            }
        )
    display.table("Shares of intervals and of time", rows)
    names = ("hazard", "intensity", "reliability")
    alone = {name: study.outvoted(name).size for name in names}
    ties = {name: int((study.leader[name] == 0).sum()) for name in names}
    if alone["hazard"] or ties["hazard"]:
        finding = "**That fails here.**"
    elif alone["intensity"] or ties["intensity"]:
        finding = "**That holds here.**"
    else:
        finding = "**That holds here, but just as well for the intensity.**"
    counts = "; ".join(f"{name} {alone[name]} and {ties[name]}" for name in names)
    st.markdown(
        f"The measures disagree on {study.disagreement.size} of "
        f"{counted(study.end.size, 'interval')}. The paper prefers the hazard, because it never "
        f"opposes reliability and intensity at once, and never ties. {finding} The intervals on "
        f"which each stands alone, and ties: {counts}."
    )
    st.caption(
        "Each cell compares two noisy estimates, and the intensity is made from the hazard and "
        "the reliability, so they are not three separate votes. Counting cells cannot show that "
        f"{plain(pair.labels[0])} or {plain(pair.labels[1])} is better: the verdict above does "
        "that."
    )


def _rows(
    pair: Pair, table: str, estimates: list[IntervalEstimates], study: IntervalStudy
) -> list[dict[str, object]]:
    if table in ("first", "second"):
        own = estimates[table == "second"]
        columns = {
            "From": own.start,
            "To": own.end,
            "Reliability": own.reliability,
            "Density": own.density,
            "Hazard": own.hazard,
        }
        return display.rows_of(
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
    return display.rows_of(columns)
