"""Checking the columns that a Sample is made from. Each refusal names its row."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..checks import BoolArray, FloatArray, InputError, IntArray, as_floats

UNKNOWN_MODE = "unknown"


def require_aligned(**columns: Any) -> None:
    """Rows are paired by position, which is a mistake if pandas would pair them otherwise."""
    if isinstance(columns.get("factors"), dict):
        columns |= {f"factors[{name!r}]": c for name, c in columns["factors"].items()}
    indexed = {n: c.index for n, c in columns.items() if isinstance(c, pd.Series | pd.DataFrame)}
    for name, index in indexed.items():
        for other, labels in indexed.items():
            same_size = len(index) == len(labels)
            if same_size and not index.equals(labels) and set(index) == set(labels):
                raise InputError(
                    f"{name} and {other} have the same index labels in different "
                    "orders, so pairing them by position would mix up the units. Align them, as "
                    f"in {other}.loc[{name}.index], or pass .to_numpy() to pair them by position."
                )


def first_column(name: str, values: ArrayLike) -> FloatArray:
    """Times, which set the number of rows."""
    times = np.atleast_1d(_floats(name, values)) + 0.0  # a copy, with -0 made 0
    if times.ndim != 1 or times.size == 0:
        raise InputError(
            f"{name} must be a flat list with at least one time; it is empty or nested."
        )
    require(name, times, (times >= 0) & (times < np.inf), "a finite number, 0 or more")
    return times


def column(
    name: str, values: ArrayLike | None, default: float, size: int, beside: str = "time"
) -> FloatArray:
    if values is None:
        return np.broadcast_to(float(default), size)
    numbers = np.array(_floats(name, values), ndmin=1)
    _require_length(name, numbers, size, beside)
    return numbers


def _floats(name: str, values: ArrayLike) -> FloatArray:
    """Any mark for a missing value becomes nan, so that its row can be named."""
    try:
        return as_floats(name, values)
    except InputError:
        cells = np.asarray(values, dtype=object)
        if cells.ndim != 1 or not pd.isna(cells).any():
            raise
        return as_floats(name, np.where(pd.isna(cells), np.nan, cells))


def _require_length(name: str, values: np.ndarray, size: int, beside: str) -> None:
    if values.shape != (size,):
        raise InputError(
            f"{name} has length {values.size}, but {beside} has length {size}. Give one for each "
            "time."
        )


def require(name: str, values: FloatArray, valid: BoolArray, rule: str) -> None:
    if not valid.all():
        row = int(np.argmin(valid))
        shown = "missing" if np.isnan(values[row]) else f"{values[row]:g}"
        raise InputError(f"{name} in row {row + 1} is {shown}, but it must be {rule}.")


@dataclass(frozen=True, eq=False)
class Modes:
    """The mode of each row, as its place among the labels; -1 for a survivor."""

    labels: tuple[str, ...]
    places: IntArray

    @classmethod
    def of(cls, mode: Any, failed: BoolArray) -> "Modes":
        cells = np.array(mode, dtype=object, ndmin=1)
        _require_length("mode", cells, failed.size, "time")
        codes, distinct = pd.factorize(cells[failed])
        names = [label_of(each) or UNKNOWN_MODE for each in distinct]
        if (codes < 0).any():
            names.append(UNKNOWN_MODE)
        labels = sorted(set(names))
        places = np.full(failed.size, -1)
        places[failed] = np.array([labels.index(name) for name in names], dtype=np.intp)[codes]
        return cls(tuple(labels), places)

    @property
    def names(self) -> np.ndarray:
        """Each row's mode, and "" for a survivor."""
        return np.asarray(np.array([*self.labels, ""], dtype=object)[self.places])

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"mode": self.names})

    def take(self, rows: np.ndarray | slice) -> "Modes":
        return Modes(self.labels, self.places[rows])

    @classmethod
    def joined(cls, parts: Sequence["Modes | None"], failed: Sequence[BoolArray]) -> "Modes":
        """Join the modes of several samples. `failed` marks the failures of each."""
        names = [
            np.full(own.size, "", dtype=object) if part is None else part.names
            for part, own in zip(parts, failed, strict=True)
        ]
        return cls.of(np.concatenate(names), np.concatenate(failed))


def _is_constant(values: np.ndarray) -> bool:
    """Return whether a column was left out, and so takes no memory."""
    return values.strides == (0,)


def take_rows(values: Any, rows: np.ndarray | slice) -> Any:
    """Return some rows of any of a sample's columns."""
    if not isinstance(values, np.ndarray):
        return values and values.take(rows)
    taken = values[rows]
    return np.broadcast_to(values[0], taken.size) if _is_constant(values) else taken


def join_rows(parts: Sequence[Any], failed: Sequence[BoolArray]) -> Any:
    """Join one column of several samples. `failed` marks the failures of each."""
    first = next((part for part in parts if part is not None), None)
    if not isinstance(first, np.ndarray):
        return first and type(first).joined(parts, failed)
    if all(_is_constant(part) and part[0] == first[0] for part in parts):
        return np.broadcast_to(first[0], sum(map(len, parts)))
    return np.concatenate(parts)


def label_of(value: object) -> str:
    # A column of whole numbers with a blank in it arrives as floats.
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).strip()
