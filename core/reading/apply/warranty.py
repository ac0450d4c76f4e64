"""Warranty charts: a row for each shipment, and a triangle of returns by period."""

from dataclasses import dataclass

import numpy as np

from ...checks import BoolArray, InputError
from ..numbers import read_ends
from ..profiles import Profile
from .rows import Rows


@dataclass(frozen=True, eq=False)
class Chart:
    shipped: Profile
    returns: list[Profile]
    watched: BoolArray
    """For each shipment, the periods in which it was in the field."""


def find_chart(profiles: list[Profile]) -> Chart | None:
    """The triangle of returns by shipment and period, if there is one.

    The periods run by the calendar, so that later rows start later, or by age, so that they end
    sooner. Outside the triangle a cell is blank or 0.
    """
    counts = [p for p in profiles if p.whole or p.kind == "empty"]
    size = len(profiles[0].column)
    if not 2 <= size <= 300:
        return None
    for place, shipped in enumerate(counts[:3]):
        returns = [p for p in counts[place + 1 :] if p.name.lower() not in ("total", "sum")]
        if (
            len(returns) < min(size, 3)
            or shipped.filled < size
            or (shipped.role == "time" and shipped.strength > 1)
        ):
            continue
        cells = np.column_stack([p.values for p in returns])
        if not (shipped.values >= np.nansum(cells, axis=1)).all():
            continue
        row, period = np.indices(cells.shape)
        shapes = [np.asarray(period >= row - late) for late in (0, -1)]
        shapes.append(period < cells.shape[1] - row)
        shapes.append(period < cells.shape[1] + max(size - cells.shape[1], 0) - row)
        blank = np.isnan(cells)
        fitting = [each for each in shapes if (each == ~blank).all()]
        if size > 3 and not blank.any():
            fitting = [
                each for each in shapes if not cells[~each].any() and cells[each].mean() > 0.5
            ]
        elif not fitting and size > 2:
            fitting = [
                e
                for e in shapes
                if blank[~e].all()
                and blank[e].mean() < 0.5
                and shipped.values.min() > 3 * np.nanmax(cells)
            ]
        if fitting:
            return Chart(shipped, returns, fitting[0])
    return None


def read_chart(profiles: list[Profile], decimal: str) -> tuple[Rows, Chart]:
    """A return in a shipment's k-th period has the age k. The rest have lasted all theirs."""
    chart = find_chart(profiles)
    if chart is None:
        raise InputError(
            "This is not a warranty chart. That has a column of units shipped, then the returns "
            "in each period, with blanks for the periods that a shipment did not see."
        )
    shipped = read_ends(chart.shipped.column, decimal, 0)
    returned = np.column_stack([read_ends(p.column, decimal, 0) for p in chart.returns])
    chart.shipped.column.refuse(
        shipped < returned.sum(axis=1), "fewer than were returned. Correct it."
    )
    ages, (row, _) = np.cumsum(chart.watched, axis=1), np.nonzero(chart.watched)
    rows = Rows(
        np.append(row, np.arange(shipped.size)),
        np.append(ages[chart.watched], ages[:, -1]).astype(float),
        np.arange(row.size + shipped.size) < row.size,
        count=np.append(returned[chart.watched], shipped - returned.sum(axis=1)),
    )
    return rows, chart
