"""One factor, or the product of two, as columns of numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...caching import cached_property
from ...checks import FloatArray, InputError, finite, in_words
from ...samples.columns import label_of
from ...samples.factors import as_levels
from ...samples.sample import Sample
from .relations import CURVED, transformed

_MOST_CODES = 20
_KNOTS = (0.1, 0.5, 0.9)


@dataclass(frozen=True, eq=False)
class Term:
    """One factor in a model: its numbers, or each row's place among its levels."""

    factor: str
    values: np.ndarray
    levels: tuple[str, ...] = ()
    """The baseline comes first."""
    relation: str = ""
    """For a stress, the physical relation by which it acts."""

    @classmethod
    def of(cls, factor: str, column: "pd.Series[Any]", *, as_text: bool) -> "Term":
        if column.dtype.kind == "f" and not as_text:
            return cls(factor, column.to_numpy())
        found = as_levels(column).remove_unused_categories()
        return cls(factor, found.codes.astype(np.intp), tuple(found.categories))

    def against(self, baseline: int) -> "Term":
        order = [baseline, *(at for at in range(len(self.levels)) if at != baseline)]
        levels = tuple(self.levels[at] for at in order)
        return Term(self.factor, np.argsort(order)[self.values], levels)

    def take(self, rows: np.ndarray) -> "Term":
        if not self.levels:
            return replace(self, values=self.values[rows])
        kept, places = np.unique(self.values[rows], return_inverse=True)
        return Term(self.factor, places, tuple(self.levels[at] for at in kept))

    @property
    def names(self) -> list[str]:
        """The names of its coefficients."""
        if self.relation == CURVED:
            return [self.factor, f"{self.factor}^2"]
        return [f"{self.factor}={level}" for level in self.levels[1:]] or [self.factor]

    @cached_property
    def could_be_codes(self) -> bool:
        """Whether it is a short run of whole numbers, such as those of a few spools."""
        if self.levels or self.relation:
            return False
        if np.ptp(self.values) > 2 * _MOST_CODES or (self.values % 1).any():
            return False
        return max(2, float(np.ptp(self.values)) / 2) < np.unique(self.values).size <= _MOST_CODES

    def most_failing(self, sample: Sample) -> int:
        """The place of the level with the most failures."""
        return int(np.bincount(self.values, sample.count * sample.event).argmax())

    def place_of(self, value: object) -> int:
        if (label := label_of(value)) not in self.levels:
            raise InputError(
                f'The factor "{self.factor}" has no level "{label}" in the rows used. It has '
                f"{in_words(self.levels)}."
            )
        return self.levels.index(label)

    def coded(self, values: np.ndarray) -> FloatArray:
        """With a column for each coefficient."""
        if self.levels:
            return np.asarray(values[:, None] == np.arange(1, len(self.levels)), dtype=float)
        return transformed(self.relation, values) if self.relation else values[:, None]

    def columns(self) -> FloatArray:
        return self.coded(self.values)

    def coded_value(self, value: object) -> FloatArray:
        if self.levels:
            return self.coded(np.array([self.place_of(value)])).ravel()
        return self.coded(np.array([self.number(value)])).ravel()

    def number(self, value: object) -> float:
        return finite(self.factor, int(value) if isinstance(value, bool) else value)

    def quantiles(self, shares: Sequence[float], counts: FloatArray) -> FloatArray:
        order = np.argsort(self.values)
        reached = np.cumsum(counts[order])
        return np.asarray(
            self.values[order[np.searchsorted(reached, reached[-1] * np.array(shares))]]
        )

    def bend(self, counts: FloatArray) -> "Term | None":
        """The term that makes it a natural cubic spline on three knots (Harrell, 2015)."""
        if self.levels or self.relation == CURVED or (distinct := np.unique(self.values)).size < 3:
            return None
        knots = self.quantiles(_KNOTS, counts)
        if not np.diff(knots).all():
            knots = np.quantile(distinct, _KNOTS)
        x, middle = ((each - knots[0]) / np.ptp(knots) for each in (self.values, knots[1]))
        first, second, third = (np.maximum(x - knot, 0) ** 3 for knot in (0, middle, 1))
        return Term(f"a bend in {self.factor}", first - (second - middle * third) / (1 - middle))


@dataclass(frozen=True)
class Product:
    """The interaction of two factors: each column of one times each column of the other."""

    first: Term
    second: Term

    @property
    def factor(self) -> str:
        return f"{self.first.factor}:{self.second.factor}"

    @property
    def names(self) -> list[str]:
        """The names of its coefficients."""
        return [f"{first}:{second}" for first in self.first.names for second in self.second.names]

    @staticmethod
    def multiplied(first: FloatArray, second: FloatArray) -> FloatArray:
        return np.asarray((first[:, :, None] * second[:, None, :]).reshape(len(first), -1))

    def columns(self) -> FloatArray:
        return self.multiplied(self.first.columns(), self.second.columns())


def crossed(terms: Sequence[Term]) -> Term:
    """Return a factor with a level for each combination of several others that occurs."""
    if len(terms) == 1:
        return terms[0]
    rows = np.column_stack([term.values for term in terms])
    seen, places = np.unique(rows, axis=0, return_inverse=True)
    levels = (", ".join(map(str, row)) for row in seen)
    return Term(", ".join(term.factor for term in terms), places.ravel(), tuple(levels))
