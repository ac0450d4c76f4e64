"""From a sample's factors to a matrix of numbers. Each refusal names its column."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...caching import cached_property
from ...checks import CannotTell, FloatArray, InputError, IntArray, finite, in_words
from ...samples.columns import label_of
from ...samples.factors import Factors, as_levels
from ...samples.sample import Sample, require_sample

MOST_COEFFICIENTS = 100
_COLLINEAR = 1e-9  # the share of a column's variance that the others leave unexplained
_ROUNDING, _GLIMPSE = 1e-13, 5000
_MOST_CODES = 20
_KNOTS = (0.1, 0.5, 0.9)


class UnfitFactor(CannotTell):
    """A factor that cannot stand beside the others. `reason` follows its name in a sentence."""

    def __init__(
        self, factor: str, reason: str, remedy: str = "Leave it out.", *, repeats: bool = False
    ) -> None:
        super().__init__(f'The factor "{factor}" {reason}. {remedy}')
        self.factor, self.reason, self.repeats = factor, reason, repeats


@dataclass(frozen=True, eq=False)
class Term:
    """One factor in a model: its numbers, or each row's place among its levels."""

    factor: str
    values: np.ndarray
    levels: tuple[str, ...] = ()
    """The baseline comes first."""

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

    @property
    def names(self) -> list[str]:
        """Of its coefficients."""
        return [f"{self.factor}={level}" for level in self.levels[1:]] or [self.factor]

    @cached_property
    def could_be_codes(self) -> bool:
        """Whether it is a short run of whole numbers, such as those of a few spools."""
        if self.levels or np.ptp(self.values) > 2 * _MOST_CODES or (self.values % 1).any():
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
        return values[:, None]

    def coded_value(self, value: object) -> FloatArray:
        if self.levels:
            return self.coded(np.array([self.place_of(value)])).ravel()
        return np.array([finite(self.factor, int(value) if isinstance(value, bool) else value)])

    def quantiles(self, shares: Sequence[float], counts: FloatArray) -> FloatArray:
        order = np.argsort(self.values)
        reached = np.cumsum(counts[order])
        return np.asarray(
            self.values[order[np.searchsorted(reached, reached[-1] * np.array(shares))]]
        )

    def bend(self, counts: FloatArray) -> "Term | None":
        """The term that makes it a natural cubic spline on three knots (Harrell, 2015)."""
        if self.levels or (distinct := np.unique(self.values)).size < 3:
            return None
        knots = self.quantiles(_KNOTS, counts)
        if not np.diff(knots).all():
            knots = np.quantile(distinct, _KNOTS)
        x, middle = ((each - knots[0]) / np.ptp(knots) for each in (self.values, knots[1]))
        first, second, third = (np.maximum(x - knot, 0) ** 3 for knot in (0, middle, 1))
        return Term(f"a bend in {self.factor}", first - (second - middle * third) / (1 - middle))


@dataclass(frozen=True, eq=False)
class Design:
    """The rows that a model uses, and its terms."""

    sample: Sample
    terms: tuple[Term, ...]
    strata: Term | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        sample: Sample,
        factors: Iterable[str] | str | None,
        reference: Mapping[str, object] | None = None,
        strata: str | None = None,
    ) -> "Design":
        require_factors(sample, [] if strata is None else [strata])
        names = factors_named(sample, factors, but=strata)
        if not isinstance(reference := {} if reference is None else reference, Mapping):
            raise InputError('reference must map factors to their baselines, as in {"sex": "m"}.')
        require_factors(sample, reference)
        sample.require_failures(1, "A regression")
        sample, notes = _complete_rows(sample, [*names, *([strata] if strata else [])])
        for name in names:
            sample = _without_unseen_levels(sample, name, notes)
        frame = require_factors(sample).frame
        terms = [Term.of(name, frame[name], as_text=name in reference) for name in names]
        _require_room(terms, sample.failures)
        for at, term in enumerate(terms):
            if term.factor in reference:
                terms[at] = term.against(term.place_of(reference[term.factor]))
            elif term.levels:
                # Against a level with no failure, every ratio would be infinite.
                terms[at] = term.against(int(term.values[sample.event].min()))
        layers = Term.of(strata, frame[strata], as_text=True) if strata else None
        design = cls(sample, tuple(terms), layers, tuple(notes))
        design.require_distinct()
        return design

    @property
    def factors(self) -> list[str]:
        return [term.factor for term in self.terms]

    @cached_property
    def names(self) -> list[str]:
        return [name for term in self.terms for name in term.names]

    @cached_property
    def owners(self) -> IntArray:
        """Each column's term."""
        return np.repeat(np.arange(len(self.terms)), [len(term.names) for term in self.terms])

    def term(self, factor: str) -> Term:
        if factor not in self.factors:
            raise InputError(
                f'The model has no factor "{factor}". It has {in_words(self.factors)}.'
            )
        return self.terms[self.factors.index(factor)]

    def columns_of(self, factor: str) -> IntArray:
        return np.flatnonzero(self.owners == self.terms.index(self.term(factor)))

    def column_of(self, name: str) -> int:
        if name not in self.names:
            raise InputError(f'The model has no ratio "{name}". It has {in_words(self.names)}.')
        return self.names.index(name)

    @cached_property
    def _scaled(self) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """By each column's median and usual distance from it, which no outlier can move."""
        matrix = np.empty((self.sample.time.size, len(self.names)), order="F")
        for at, term in enumerate(self.terms):
            matrix[:, self.owners == at] = term.coded(term.values)
        glimpse = slice(None, None, len(matrix) // _GLIMPSE + 1)
        centre, scale = np.median(matrix[glimpse], axis=0), np.ones(len(self.names))
        matrix -= centre
        spans = np.ptp(matrix, axis=0)
        for at, column in enumerate(np.abs(matrix[glimpse]).T):
            apart = column[column > _ROUNDING * spans[at]]
            scale[at] = np.median(apart) if apart.size else spans[at]
        matrix /= scale
        return matrix, centre, scale, spans / scale

    @property
    def matrix(self) -> FloatArray:
        return self._scaled[0]

    @property
    def centre(self) -> FloatArray:
        return self._scaled[1]

    @property
    def scale(self) -> FloatArray:
        return self._scaled[2]

    @property
    def spans(self) -> FloatArray:
        """Of the matrix's columns."""
        return self._scaled[3]

    def row(self, values: Mapping[str, object]) -> FloatArray:
        """The row of the matrix for a unit with these factors."""
        wanted = self.factors + ([self.strata.factor] if self.strata else [])
        if values.keys() != set(wanted):
            raise InputError(
                f"Give one value for each of {in_words(wanted, MOST_COEFFICIENTS)}, and no other. "
                "`.typical` holds a set to start from."
            )
        coded = np.concatenate([term.coded_value(values[term.factor]) for term in self.terms])
        return np.asarray((coded - self.centre) / self.scale)

    def require_distinct(self, products: FloatArray | None = None) -> None:
        """Refuse the first column that the earlier ones determine, by their centred products."""
        if products is None:
            sums = self.matrix.sum(axis=0)
            products = self.matrix.T @ self.matrix - np.outer(sums, sums) / len(self.matrix)
        sizes = np.sqrt(np.diag(products))
        correlations = products / np.outer(sizes, sizes)
        for at in range(1, sizes.size):
            weights = np.linalg.solve(correlations[:at, :at], correlations[:at, at])
            if 1 - weights @ correlations[:at, at] < _COLLINEAR:
                own, involved = self.owners[at], set(self.owners[:at][np.abs(weights) > 1e-4])
                others = [self.factors[each] for each in sorted(involved - {own})]
                if not others:
                    raise self.without_contrast(at)
                raise UnfitFactor(
                    self.factors[own],
                    f"{'repeats' if len(others) == 1 else 'follows from'} {in_words(others)}, "
                    "wholly or in part, so their effects cannot be told apart",
                    "Leave one of them out.",
                    repeats=True,
                )

    def without_contrast(self, column: int) -> UnfitFactor:
        term = self.terms[self.owners[column]]
        beside = f' in one stratum of "{self.strata.factor}"' if self.strata else ""
        what = (
            "has a level that is never seen beside the others" if term.levels else "never differs"
        )
        return UnfitFactor(term.factor, f"{what} among the units at risk{beside} when one fails")


def require_factors(sample: Sample, names: Iterable[object] = ()) -> Factors:
    known = require_sample(sample).factor_rows
    if known is None or known.frame.columns.empty:
        raise CannotTell(
            "This sample has no factors. Give them as Sample(time, event, factors=frame), or read "
            "a file that has more columns."
        )
    for name in names:
        if not isinstance(name, str):
            raise InputError(f"A factor is given by its name, not as a {type(name).__name__}.")
        if name not in known.frame:
            raise InputError(
                f'There is no factor "{name}". The sample has {in_words(known.frame.columns)}.'
            )
    return known


def factors_named(
    sample: Sample, factors: Iterable[str] | str | None, *, but: str | None = None
) -> list[str]:
    """Those named, or else all that are not set aside."""
    if factors is None:
        names = [name for name in require_factors(sample).in_use if name != but]
    elif isinstance(factors, str) or not isinstance(factors, Iterable):
        names = [factors]
    else:
        names = list(factors)
    require_factors(sample, names)
    if not names:
        raise InputError("A regression needs a factor. Name at least one.")
    if but in names:
        raise UnfitFactor(str(but), "also makes the strata, which leave it no effect to estimate")
    return list(dict.fromkeys(names))


def _complete_rows(sample: Sample, names: list[str]) -> tuple[Sample, list[str]]:
    frame = require_factors(sample).frame[names]
    missing = frame.isna().to_numpy()
    kept, lost = (sample.count > 0) & ~missing.any(axis=1), sample.count[missing.any(axis=1)].sum()
    gaps = [name for name, own in zip(names, missing.T, strict=True) if sample.count[own].any()]
    if not sample.event[kept].any():
        worst = names[np.argmax(missing[sample.event].sum(axis=0))]
        raise UnfitFactor(worst, "is missing so often that no failure has all of its factors")
    sample = sample.with_factors(Factors(frame))
    if not lost:
        return sample if kept.all() else sample.take(kept), []
    some = f"{lost:,.0f} of {sample.size:,} units {'is' if lost == 1 else 'are'}"
    return sample.take(kept), [f"{some} left out for a missing value in {in_words(gaps)}."]


def _without_unseen_levels(sample: Sample, name: str, notes: list[str]) -> Sample:
    """A level whose units all left before any failure says nothing, so it need not cost a fit."""
    column = require_factors(sample).frame[name]
    if column.dtype.kind == "f" or not sample.exact:
        return sample
    seen = column[sample.time >= sample.time[sample.event].min()].unique()
    kept = column.isin(seen).to_numpy()
    if kept.all() or len(seen) < 2:
        return sample
    unseen = in_words(column[~kept].unique(), joined="or")
    notes.append(f'Units whose "{name}" is {unseen} are left out: all left before any failure.')
    return sample.take(kept)


def _require_room(terms: list[Term], failures: int) -> None:
    for term in terms:
        if np.ptp(term.values) <= _ROUNDING * np.abs(term.values).max():
            raise UnfitFactor(term.factor, "is the same in every row used, so it explains nothing")
    sizes = [max(len(term.levels) - 1, 1) for term in terms]
    largest = terms[len(sizes) - 1 - int(np.argmax(sizes[::-1]))]
    levels = f"has {len(largest.levels):,} levels, which " if max(sizes) > 1 else ""
    total = f"{levels}brings the model to {sum(sizes):,} coefficient{'s' * (sum(sizes) > 1)}"
    remedy = "Use fewer factors, or merge levels."
    if sum(sizes) > MOST_COEFFICIENTS:
        raise UnfitFactor(largest.factor, f"{total}, and the limit is {MOST_COEFFICIENTS}", remedy)
    if failures < sum(sizes) + 2:
        few = f"{failures} failure{'s are' if failures > 1 else ' is'} too few for that"
        raise UnfitFactor(largest.factor, f"{total}, and {few}", f"Test longer. {remedy}")
    names = [name for term in terms for name in term.names]
    for term in terms:
        if any(names.count(name) > 1 for name in term.names):
            raise UnfitFactor(term.factor, "shares a coefficient's name with another", "Rename it.")
