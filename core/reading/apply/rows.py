"""Units as they are read, before they are split into groups."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ...checks import BoolArray, FloatArray, InputError, IntArray
from ...samples.batches import Batches
from ...samples.columns import Modes
from ...samples.factors import Factors
from ...samples.sample import Sample


@dataclass(frozen=True, eq=False)
class Rows:
    """A column that is None has its plain value throughout, and takes no memory."""

    place: IntArray
    """The row of the table that each came from."""
    time: FloatArray
    failed: BoolArray
    lower: FloatArray | None = None
    entry: FloatArray | None = None
    count: FloatArray | None = None
    mode: IntArray | None = None
    """A place among `mode_labels`."""
    mode_labels: tuple[str, ...] = ()
    factors: Factors | None = None
    batches: Batches | None = None

    @classmethod
    def between(cls, place: IntArray, lower: FloatArray, upper: FloatArray) -> "Rows":
        failed = upper < np.inf
        return cls(place, np.where(failed, upper, lower), failed, lower)

    def take(self, chosen: np.ndarray) -> "Rows":
        if chosen.dtype == bool and chosen.all():
            return self
        arrays: dict[str, Any] = {each.name: getattr(self, each.name) for each in fields(self)}
        taken = {n: a[chosen] for n, a in arrays.items() if isinstance(a, np.ndarray)}
        return replace(
            self,
            **taken,
            factors=self.factors and self.factors.take(chosen),
            batches=self.batches and self.batches.take(chosen),
        )

    def sample(self) -> Sample:
        shared: dict[str, Any] = {"factors": self.factors, "batch": self.batches}
        if self.entry is not None and self.entry.any():
            shared["entry"] = self.entry
        if self.count is not None and (self.count != 1).any():
            shared["count"] = self.count
        if self.mode is not None:
            shared["mode"] = Modes(self.mode_labels, np.where(self.failed, self.mode, -1))
        if self.lower is None:
            return Sample(self.time, self.failed, **shared)
        return Sample.from_intervals(self.lower, np.where(self.failed, self.time, np.inf), **shared)


def joined(parts: list[Rows]) -> Rows:
    def column(name: str, plain: float | None) -> FloatArray | None:
        if all(getattr(rows, name) is None for rows in parts):
            return None
        filled = [rows.time if plain is None else np.full(rows.time.size, plain) for rows in parts]
        given = [getattr(rows, name) for rows in parts]
        return np.concatenate([b if a is None else a for a, b in zip(given, filled, strict=True)])

    if not parts:
        raise InputError("No column holds times. Choose the time column.")
    place, time, failed = (
        np.concatenate([getattr(r, n) for r in parts]) for n in ("place", "time", "failed")
    )
    return Rows(place, time, failed, column("lower", None), column("entry", 0), column("count", 1))
