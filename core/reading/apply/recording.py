"""Times on a grid: applying how they were recorded, or asking if that matters."""

from dataclasses import replace

import numpy as np

from ...checks import InputError, positive
from ...inference.rounding import grid_step, rounding_matters
from ...samples.groups import Groups
from ..choices import Reading
from ..options import READOUTS, Choices, Options
from .rows import Rows

_ANSWERS: dict[str, Options] = {
    "At the end of the step in which it failed": {"recorded": "end"},
    "At the start of that step": {"recorded": "start"},
    "In completed steps, for survivors too": {"recorded": "start", "survivors": "rounded"},
    "To the nearest step": {"recorded": "nearest"},
    "They are exact": {"recorded": "exact"},
}
_MOST_GROUPS_CHECKED = 6
_GLIMPSE, _FEW = 20_000, 12


def between_readouts(rows: Rows, recorded: str | None) -> Rows:
    """For a row to a unit, where the table's times are the only ones at which units were seen."""
    if recorded not in READOUTS or rows.lower is not None:
        return rows
    readouts = np.union1d(0, rows.time)
    at = np.searchsorted(readouts, rows.time)
    if recorded == "since_last":
        return replace(
            rows, lower=np.where(rows.failed, readouts[np.maximum(at - 1, 0)], rows.time)
        )
    following = np.append(readouts[1:], 2 * readouts[-1] - readouts[-2:][0])[at]
    return replace(rows, lower=rows.time, time=np.where(rows.failed, following, rows.time))


def with_recording(
    groups: Groups, rows: Rows, choices: Choices, given: Choices, reading: Reading
) -> Groups:
    """Times that are only assumed to be exact are still checked for a coarse grid."""
    recorded = None if choices.recorded == "exact" and not given.recorded else choices.recorded
    if recorded in ("exact", *READOUTS) or (recorded is None and rows.lower is not None):
        return groups
    failures = rows.time[rows.failed]
    glimpse = np.unique(failures[:: max(failures.size // _GLIMPSE, 1)])
    step = grid_step(glimpse if glimpse.size > 2 else np.union1d(0, glimpse))
    if choices.step is not None:
        step = positive("step", choices.step)
    if recorded is not None:
        if step is None:
            raise InputError("These times lie on no grid. Give the step that they were rounded to.")
        reading.used |= {"recorded": recorded, "step": step}
        group = np.repeat(np.arange(len(groups)), [each.time.size for each in groups.values()])
        rounded = groups.rows.rounded(step, recorded, survivors=choices.survivors)
        return Groups.of_table(rounded, group, list(groups), groups.column_values)
    # A few uneven readouts lie near some grid by chance.
    if step and 1 < glimpse.size <= _FEW and np.diff(glimpse).min() > 1.5 * step:
        return groups
    largest = sorted(groups.values(), key=lambda each: -each.failures)[:_MOST_GROUPS_CHECKED]
    if (
        step
        and glimpse.size < _GLIMPSE / 10
        and any(rounding_matters(each, step) for each in largest)
    ):
        reading.doubtful_step = step
        cause = (
            f"The times are rounded to steps of {step:g}, which is coarse enough to change how the "
            "hazard looks."
        )
        if np.ptp(rows.time) == 0:
            cause = "Every row has the same time, as if all were rounded to one step."
        reading.warn(f"{cause} How was each failure recorded?", _ANSWERS)
    return groups
