"""From a sample's factors to a matrix of numbers. Each refusal names its column."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...caching import cached_property
from ...checks import BoolArray, CannotTell, FloatArray, InputError, IntArray, in_words
from ...samples.factors import Factors
from ...samples.sample import Sample, require_sample
from .relations import CURVED, require_relation
from .terms import Product, Term, crossed

MOST_COEFFICIENTS = 100
_FEW_BLOCKS, _FAILURES_IN_A_BLOCK = 20, 3
_COLLINEAR = 1e-9  # the share of a column's variance that the others leave unexplained
_ROUNDING, _GLIMPSE = 1e-13, 5000


class UnfitFactor(CannotTell):
    """A factor that cannot stand beside the others. `reason` follows its name in a sentence."""

    def __init__(
        self, factor: str, reason: str, remedy: str = "Leave it out.", *, repeats: bool = False
    ) -> None:
        super().__init__(f'The factor "{factor}" {reason}. {remedy}')
        self.factor, self.reason, self.repeats = factor, reason, repeats


@dataclass(frozen=True, eq=False)
class Design:
    """The rows that a model uses, and its terms."""

    sample: Sample
    terms: tuple[Term, ...]
    layers: tuple[Term, ...] = ()
    """The factors whose combinations are the strata."""
    notes: tuple[str, ...] = ()
    interactions: tuple[tuple[str, str], ...] = ()
    blocked: bool = False
    """Whether units are compared within their batches: by a term for a few, or else as strata."""

    @classmethod
    def of(
        cls,
        sample: Sample,
        factors: Iterable[str] | str | None,
        reference: Mapping[str, object] | None = None,
        strata: Iterable[str] | str | None = None,
        *,
        interactions: Iterable[Sequence[str]] | None = None,
        relations: Mapping[str, str] | None = None,
    ) -> "Design":
        layers = [] if strata is None else _as_names(strata)
        pairs = _as_pairs(interactions)
        reference = _as_mapping(reference, "reference", 'baselines, as in {"sex": "m"}')
        relations = as_relations(relations)
        implied = [*(name for pair in pairs for name in pair), *relations]
        require_factors(sample, [*layers, *implied, *reference])
        layers = list(dict.fromkeys(layers))
        names = factors_named(sample, factors, but=layers, also=implied)
        sample.require_failures(1, "A regression")
        sample, notes = _complete_rows(sample, [*names, *layers])
        for name in names:
            sample = _without_unseen_levels(sample, name, notes)
        frame = require_factors(sample).frame
        terms = [Term.of(name, frame[name], as_text=name in reference) for name in names]
        terms = [_as_stress(t, relations[t.factor]) if t.factor in relations else t for t in terms]
        _require_variety(terms)
        for at, term in enumerate(terms):
            if term.factor in reference:
                terms[at] = term.against(term.place_of(reference[term.factor]))
            elif term.levels:
                # Against a level with no failure, every ratio would be infinite.
                terms[at] = term.against(int(term.values[sample.event].min()))
        strata_terms = tuple(Term.of(name, frame[name], as_text=True) for name in layers)
        if _has_a_term_for_each_batch(sample, [*terms, *strata_terms]):
            sample = sample.with_batches(None)
        design = cls(sample, tuple(terms), strata_terms, tuple(notes), pairs)
        design.require_room()
        design.require_distinct()
        return design

    @classmethod
    def of_default(cls, sample: Sample, factors: Iterable[str] | None, **options: Any) -> "Design":
        """As `of`. If no factors are named, a column of guessed batches is also a factor."""
        known, batches = require_factors(sample), sample.batch_rows
        guessed = batches and batches.guessed and batches.name in known.frame
        if factors is None and batches and guessed and known.frame[batches.name].dtype.kind != "f":
            layers = _as_names(options.get("strata") or ())
            names = [n for n in known.frame if n in (*known.in_use, batches.name)]
            with suppress(UnfitFactor):  # Each batch may belong to one design.
                return cls.of(sample, [n for n in names if n not in layers], **options)
        return cls.of(sample, factors, **options)

    def take(self, rows: BoolArray) -> "Design":
        """Return the design of some rows. Levels that none of them has are left out."""
        terms, layers = (tuple(t.take(rows) for t in each) for each in (self.terms, self.layers))
        return replace(self, sample=self.sample.take(rows), terms=terms, layers=layers)

    @cached_property
    def strata(self) -> Term | None:
        layers, batches = list(self.layers), self.sample.batch_rows
        if self.blocked and batches and not self.blocks:
            layers.append(Term(batches.name, batches.codes, batches.labels))
        return crossed(layers) if layers else None

    @cached_property
    def blocks(self) -> Term | None:
        """The term for a few shared batches. Small strata would lose more of the information."""
        batches = self.sample.batch_rows
        if not (self.blocked and batches):
            return None
        if not 1 < (present := np.unique(batches.places)).size <= _FEW_BLOCKS:
            return None
        term = Term(batches.name, batches.codes, tuple(batches.labels[at] for at in present))
        if self.sample.failures < _FAILURES_IN_A_BLOCK * present.size:
            return None
        return term.against(term.most_failing(self.sample))

    @property
    def own_columns(self) -> IntArray:
        """The columns of the factors and their products."""
        return np.flatnonzero(self.owners < len(self.terms) + len(self.interactions))

    @cached_property
    def unblocked(self) -> "Design":
        return replace(self, blocked=False) if self.blocked else self

    def with_term(self, term: Term) -> "Design":
        """Return the design with this in place of the term of the same factor."""
        terms = tuple(term if each.factor == term.factor else each for each in self.terms)
        return replace(self, terms=terms)

    @cached_property
    def parts(self) -> list[Term | Product]:
        """The factors, their products, and then any blocks."""
        products = [Product(self.term(a), self.term(b)) for a, b in self.interactions]
        return [*self.terms, *products, *filter(None, [self.blocks])]

    @property
    def relations(self) -> dict[str, str]:
        return {term.factor: term.relation for term in self.terms if term.relation}

    @property
    def factors(self) -> list[str]:
        return [term.factor for term in self.terms]

    @cached_property
    def names(self) -> list[str]:
        return [name for part in self.parts for name in part.names]

    @cached_property
    def owners(self) -> IntArray:
        """Each column's place among the parts."""
        return np.repeat(np.arange(len(self.parts)), [len(part.names) for part in self.parts])

    def term(self, factor: str) -> Term:
        if factor not in self.factors:
            raise InputError(
                f'The model has no factor "{factor}". It has {in_words(self.factors)}.'
            )
        return self.terms[self.factors.index(factor)]

    def columns_of(self, factor: str) -> IntArray:
        """Return the columns of a product "a:b", or those of a factor and of its products."""
        products = {
            f"{a}:{b}": at
            for at, pair in enumerate(self.interactions, len(self.terms))
            for a, b in (pair, pair[::-1])
        }
        if factor in products and factor not in self.factors:
            return np.flatnonzero(self.owners == products[factor])
        places = [self.terms.index(self.term(factor))]
        places += [at for at, p in enumerate(self.interactions, len(self.terms)) if factor in p]
        return np.flatnonzero(np.isin(self.owners, places))

    def column_of(self, name: str) -> int:
        if name not in self.names:
            raise InputError(f'The model has no ratio "{name}". It has {in_words(self.names)}.')
        return self.names.index(name)

    @cached_property
    def _scaled(self) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """By each column's median and usual distance from it, which no outlier can move."""
        matrix = np.empty((self.sample.time.size, len(self.names)), order="F")
        for at, part in enumerate(self.parts):
            matrix[:, self.owners == at] = part.columns()
        glimpse = slice(None, None, len(matrix) // _GLIMPSE + 1)
        centre, scale = np.median(matrix[glimpse], axis=0), np.ones(len(self.names))
        matrix -= centre
        spans = np.ptp(matrix, axis=0)
        for at, column in enumerate(np.abs(matrix[glimpse]).T):
            apart = column[column > _ROUNDING * spans[at]]
            scale[at] = np.median(apart) if apart.size else spans[at]
        scale[scale == 0] = 1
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
        wanted = self.factors + [layer.factor for layer in self.layers]
        if values.keys() != set(wanted):
            raise InputError(
                f"Give one value for each of {in_words(wanted, MOST_COEFFICIENTS)}, and no other. "
                "`.typical` holds a set to start from."
            )
        coded = {term.factor: term.coded_value(values[term.factor])[None] for term in self.terms}
        products = [Product.multiplied(coded[a], coded[b]) for a, b in self.interactions]
        return np.asarray((np.hstack([*coded.values(), *products])[0] - self.centre) / self.scale)

    def stratum_of(self, values: Mapping[str, object]) -> int:
        """Return the place of the stratum that has these values."""
        assert self.strata is not None
        own = [each.values == each.place_of(values[each.factor]) for each in self.layers]
        if not (rows := np.flatnonzero(np.all(own, axis=0))).size:
            names = in_words([layer.factor for layer in self.layers])
            raise CannotTell(f"No unit has this combination of {names}. Choose another.")
        return int(self.strata.values[rows[0]])

    def require_room(self) -> None:
        """Refuse a model with more coefficients than its failures, or the limit, allow."""
        sizes, failures = [len(part.names) for part in self.parts], self.sample.failures
        largest = self.parts[len(sizes) - 1 - int(np.argmax(sizes[::-1]))]
        total = f"brings the model to {sum(sizes):,} coefficient{'s' if sum(sizes) > 1 else ''}"
        if isinstance(largest, Term) and len(largest.levels) > 2:
            total = f"has {len(largest.levels):,} levels, which {total}"
        remedy = "Use fewer factors, or merge levels."
        if sum(sizes) > MOST_COEFFICIENTS:
            reason = f"{total}, and the limit is {MOST_COEFFICIENTS}"
            raise UnfitFactor(largest.factor, reason, remedy)
        if failures < sum(sizes) + 2:
            few = f"{failures} failure{'s are' if failures > 1 else ' is'} too few for that"
            raise UnfitFactor(largest.factor, f"{total}, and {few}", f"Test longer. {remedy}")
        for part in self.parts:
            if any(self.names.count(name) > 1 for name in part.names):
                reason = "shares a coefficient's name with another"
                raise UnfitFactor(part.factor, reason, "Rename it.")

    def require_distinct(self, products: FloatArray | None = None) -> None:
        """Refuse the first column that the earlier ones determine, by their centred products."""
        if products is None:
            sums = self.matrix.sum(axis=0)
            products = self.matrix.T @ self.matrix - np.outer(sums, sums) / len(self.matrix)
        if not self.spans.min() > 0:
            raise self.without_contrast(int(np.argmin(np.nan_to_num(self.spans))))
        sizes = np.sqrt(np.diag(products))
        correlations = products / np.outer(sizes, sizes)
        for at in range(1, sizes.size):
            weights = np.linalg.solve(correlations[:at, :at], correlations[:at, at])
            if 1 - weights @ correlations[:at, at] < _COLLINEAR:
                own, involved = self.owners[at], set(self.owners[:at][np.abs(weights) > 1e-4])
                others = [self.parts[each].factor for each in sorted(involved - {own})]
                if not others or own >= len(self.terms):
                    raise self.without_contrast(at)
                raise UnfitFactor(
                    self.factors[own],
                    f"{'repeats' if len(others) == 1 else 'follows from'} {in_words(others)}, "
                    "wholly or in part, so their effects cannot be told apart",
                    "Leave one of them out.",
                    repeats=True,
                )

    def without_contrast(self, column: int) -> UnfitFactor:
        term = self.parts[self.owners[column]]
        if isinstance(term, Product):
            return UnfitFactor(
                term.factor,
                "cannot be estimated, since the two factors were not tried in every combination",
                "Leave out that interaction, or merge levels.",
            )
        if term.relation == CURVED:
            reason = "has too few different values for a curved relation"
            return UnfitFactor(term.factor, reason, "Choose a straight one.")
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
    sample: Sample,
    factors: Iterable[str] | str | None,
    *,
    but: Sequence[str] = (),
    also: Sequence[str] = (),
) -> list[str]:
    """Return those named, or else all that are not set aside. `but` are the strata."""
    if factors is None:
        names = [name for name in require_factors(sample).in_use if name not in but]
    else:
        names = _as_names(factors)
    require_factors(sample, names := [*names, *also])
    if not names:
        raise InputError("A regression needs a factor. Name at least one.")
    for name in but:
        if name in names:
            raise UnfitFactor(name, "also makes the strata, which leave it no effect to estimate")
    return list(dict.fromkeys(names))


def _as_names(given: Iterable[str] | str) -> list[str]:
    return [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)


def _as_mapping(given: Mapping[str, Any] | None, name: str, values: str) -> Mapping[str, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{name} must map factors to their {values}.")
    return given or {}


def as_relations(given: Mapping[str, str] | None) -> Mapping[str, str]:
    return _as_mapping(given, "relations", 'relations, as in {"T": "arrhenius"}')


def _as_pairs(interactions: Any) -> tuple[tuple[str, str], ...]:
    pairs: list[tuple[str, str]] = []
    for pair in [] if interactions is None else _as_names(interactions):
        if not isinstance(pair, tuple | list) or len(pair) != 2 or pair[0] == pair[1]:
            raise InputError(
                'interactions must be a list of pairs of different factors, as in [("a", "b")].'
            )
        if (pair[0], pair[1]) not in pairs and (pair[1], pair[0]) not in pairs:
            pairs.append((pair[0], pair[1]))
    return tuple(pairs)


def _has_a_term_for_each_batch(sample: Sample, terms: list[Term]) -> bool:
    """Return whether the batches' own column is in the model, which then allows for them."""
    batches = sample.batch_rows
    return batches is not None and any(
        term.factor == batches.name and len(term.levels) == batches.codes.max() + 1
        for term in terms
    )


def _as_stress(term: Term, relation: str) -> Term:
    if term.levels:
        raise InputError(
            f'The factor "{term.factor}" holds labels, and a relation needs numbers. Convert it, '
            "or leave out its relation."
        )
    return replace(term, relation=require_relation(relation))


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


def _require_variety(terms: list[Term]) -> None:
    for term in terms:
        if np.ptp(term.values) <= _ROUNDING * np.abs(term.values).max():
            raise UnfitFactor(term.factor, "is the same in every row used, so it explains nothing")
