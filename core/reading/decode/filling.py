"""A label that is written once for its block, as a merged cell is saved in a text file."""

from dataclasses import replace

import numpy as np

from ..choices import Assumption, Reading, quoted
from ..dates import DATE
from ..options import Choices
from ..vocabulary import hints, role_of
from .grid import Column

_DOUBT = 0.3
_BLANK_MEANS_NONE = {"mode", "outcome", "end", "of_work", "of_repair"}
"""The hints in a name for which a blank is a value, as a survivor's failure mode is."""


def filled_down(columns: list[Column], choices: Choices, reading: Reading) -> list[Column]:
    """Fill the blanks under such labels.

    They are in the first columns, or in one that is named as a group. Any other is a remark.
    """
    if choices.fill_down is False or len(columns) < 2:
        return columns
    chosen: list[Column] = []
    for place, column in enumerate(columns):
        named = role_of(column.name)[0] == "group"
        leading = place == len(chosen) < len(columns) - 1
        if (named or leading) and _labels_blocks(
            column, sure=named or bool(chosen or choices.fill_down)
        ):
            chosen.append(column)
    if not chosen:
        return columns
    reading.used["fill_down"] = True
    if choices.fill_down is None:
        text = f"A blank in {' and '.join(quoted(c.name) for c in chosen)} has the value above it."
        answers = {"Leave the blanks empty": {"fill_down": False}}
        reading.assumptions.append(Assumption(text, answers, _DOUBT, of_layout=True))
    return [_filled(column) if column in chosen else column for column in columns]


def _labels_blocks(column: Column, *, sure: bool) -> bool:
    """Return whether each value starts a block. Unless `sure`, those must be alike in size."""
    written = np.flatnonzero(column.matches("."))
    if written.size < 2 or written[0] or written.size == len(column):
        return False
    of_lives = role_of(column.name)[0] in ("time", "failures", "suspensions", "status", "entry")
    if of_lives or hints(column.name) & _BLANK_MEANS_NONE or column.matches(DATE).any():
        return False
    lengths = np.diff(written, append=len(column))
    each_once = len(column.distinct()[0]) == written.size + 1
    alike = each_once and lengths.min() >= max(3, lengths.max() / 4)
    return bool(alike or (sure and np.median(lengths) >= 2))


def _filled(column: Column) -> Column:
    written = np.where(column.matches("."), np.arange(len(column)), 0)
    return replace(column, cells=column.cells.take(np.maximum.accumulate(written)), is_heading=True)
