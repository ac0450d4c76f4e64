"""What a table holds, and its cells as text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

import core
from core.wording.text import num, with_limits

MOST_ROWS_SHOWN = 120
Row = Mapping[str, object]


@dataclass(frozen=True, eq=False)
class Table:
    """Cells are plain text, numbers or intervals. A user's words go in cells, never in the names
    of columns, where they could collide with ours."""

    title: str
    rows: Sequence[Row]
    digits: int = 3
    digits_of: Mapping[str, int] = field(default_factory=dict)
    opens: Sequence[Mapping[str, str]] = ()
    """For each row, the settings that a click on it makes."""

    def texts(self, most: int = MOST_ROWS_SHOWN) -> pd.DataFrame:
        shown = [
            {
                name: _shown(cell, self.digits_of.get(name, self.digits))
                for name, cell in row.items()
            }
            for row in self.rows[:most]
        ]
        return pd.DataFrame(shown).fillna("")

    def numbers(self) -> pd.DataFrame:
        """With every digit, and each interval as three columns."""
        flat: list[dict[str, object]] = [{} for _ in self.rows]
        for row, target in zip(self.rows, flat, strict=True):
            for name, cell in row.items():
                if isinstance(cell, core.Interval | core.Band):
                    target |= {
                        name: cell.estimate,
                        f"{name}, lower": cell.lower,
                        f"{name}, upper": cell.upper,
                    }
                else:
                    target[name] = cell
        return pd.DataFrame(flat)


def _shown(cell: object, digits: int) -> str:
    if isinstance(cell, core.Interval | core.Band):
        return with_limits(cell.estimate, cell.lower, cell.upper, digits=digits)
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if isinstance(cell, int | np.integer):
        return f"{cell:,}"
    if isinstance(cell, float):
        return num(cell, digits)
    return "" if cell is None else str(cell)


def rows_of(columns: Mapping[str, np.ndarray]) -> list[Row]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
