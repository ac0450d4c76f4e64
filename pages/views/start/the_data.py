"""The sample itself: its risk table, or a plot of its intervals."""

import numpy as np

from core.analysis.calls import Call
from core.analysis.data_subject import DataSubject
from core.analysis.memory import note
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Boxes, Figure
from core.wording.text import counted
from pages.ui.frame.tables import Table, rows_of
from pages.ui.frame.view import Result
from pages.ui.settings.controls import Settings

_MOST_ROWS = 5000


def view(subject: Subject, settings: Settings) -> Result:
    source, words = subject.data, subject.words
    assert source is not None
    sample = source.sample
    answer = (
        f"**{words.count(sample.size)}, with "
        f"{counted(sample.failures, words.failure)}** and {sample.size - sample.failures:,} "
        f"censored, up to {subject.terms.when(sample.last_time, 6)}."
    )
    table = _risk_table(subject, source) if sample.exact else _interval_table(source)
    warnings = (
        [f"The table has only the first {_MOST_ROWS:,} rows."]
        if len(table.rows) == _MOST_ROWS
        else []
    )
    if sample.exact:
        return Result(
            answer,
            [table],
            f"Censored {words.many} were {words.lasting} when last seen.",
            warnings,
        )
    reading = (
        f"Each {words.failure} came somewhere along its bar. A bar's height is its number of "
        f"{words.many}."
    )
    return Result(
        answer,
        [_interval_plot(subject, source)],
        reading,
        warnings,
        [table],
    )


def _risk_table(subject: Subject, source: DataSubject) -> Table:
    table = source.sample.table
    times, failures = table.time[:_MOST_ROWS], table.failures[:_MOST_ROWS]
    columns = {
        subject.words.axis: times,
        "At risk": table.at_risk[:_MOST_ROWS].astype(int),
        f"{subject.words.failure.capitalize()}s": failures.astype(int),
        "Censored": (table.leaving[:_MOST_ROWS] - failures).astype(int),
        "Survival": source.remember(source.survival_curve.survival, times),
    }
    return Table("Risk table", rows_of(columns), digits=4)


def _interval_table(source: DataSubject) -> Table:
    sample = source.sample
    note(Call(sample.to_frame), None)
    columns = {"After": sample.lower, "By": sample.upper, "Count": sample.count.astype(int)}
    return Table(
        "Intervals", rows_of({name: each[:_MOST_ROWS] for name, each in columns.items()}), digits=6
    )


def _interval_plot(subject: Subject, source: DataSubject) -> Figure:
    sample, words = source.sample, subject.words
    order = np.lexsort((sample.lower, sample.upper))
    tops = np.cumsum(sample.count[order])
    kept = np.unique(np.searchsorted(tops, np.linspace(1, tops[-1], figures.MOST_POINTS)))
    lower, upper, tops = sample.lower[order[kept]], sample.upper[order[kept]], tops[kept]
    edge, bottoms = 1.1 * sample.last_time, np.append(0, tops[:-1])
    right = np.clip(upper, lower + edge / 300, edge)
    kinds = (
        (f"The {words.failure} came in here", figures.RED, upper < np.inf),
        ("Later, if at all", figures.BLUE, upper == np.inf),
    )
    boxes = [
        Boxes(label, colour, lower[own], right[own], bottoms[own], tops[own], 0.6)
        for label, colour, own in kinds
    ]
    return Figure(
        "What was seen",
        subject.terms.time_title,
        words.many.capitalize(),
        [],
        (0, tops[-1]),
        boxes=boxes,
    )
