"""Two sides of a comparison, and the one verdict on them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ParamSpec, TypeVar

from ..checks import CannotTell, InputError
from ..estimation.limits import Interval, Ratio, negated
from ..estimation.papers.interval_estimates import (
    IntervalEstimates,
    grouped_estimates,
    interval_estimates,
)
from ..estimation.significance import Significance
from ..inference.factors.adjusted import AdjustedComparison, compare_adjusted
from ..inference.groups.comparison import Comparison, compare_samples
from ..inference.groups.logrank import logrank
from ..inference.rounding import agreed
from ..wording.text import message, plain
from .both_ways import BothWays, both_ways
from .data_subject import DataSubject
from .loaded import UPLOAD, LoadedData
from .subject import Subject

T = TypeVar("T")
P = ParamSpec("P")
MOST_STEPS = 1000
UNADJUSTED = "This does not allow for the other factors, which may differ between the groups."


@dataclass(frozen=True)
class Pair:
    sides: tuple[Subject, Subject]
    failures_only: bool = False
    method: str = "smooth"
    width: float | None = None
    """The width of grouped intervals; None for intervals between failures."""
    paper_tables: bool = False

    @property
    def labels(self) -> list[str]:
        first, second = (side.label[:60] for side in self.sides)
        return [first, second] if first != second else [f"{first} (1)", f"{second} (2)"]

    @property
    def sources(self) -> list[DataSubject]:
        """Of the sides that are data."""
        return [side.data for side in self.sides if side.data]

    @property
    def has_different_samples(self) -> bool:
        """Whether both sides are data, and not the same data."""
        return len(self.sources) == 2 and self.sources[0].sample is not self.sources[1].sample

    def remember(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """With a visitor's own data, if either side is of those."""
        memory = next(
            (side.memory for side in self.sides if side.loaded and side.loaded.name == UPLOAD),
            self.sides[0].memory,
        )
        return memory.remember(function, *args, **kwargs)

    @property
    def groups_with_factors(self) -> list[str]:
        """Their labels, if both sides are groups of one data set that has other factors."""
        loaded, known = self.sides[0].loaded, [source.sample.factor_rows for source in self.sources]
        if (
            len(known) < 2
            or not (known[0] and known[0].in_use)
            or self.sides[1].loaded is not loaded
        ):
            return []
        groups = [source.group_label for source in self.sources if source.group_label]
        return groups if len(set(groups)) == 2 else []

    @property
    def level(self) -> float:
        return self.sides[0].level

    @property
    def comparison(self) -> Comparison:
        """Of two samples, as it holds in each way in which their times may have been rounded."""
        first, second = ([each.sample for each in source.roundings] for source in self.sources)
        ways = dict.fromkeys(zip(first * len(second), second * len(first), strict=True))
        found = [self.remember(compare_samples, *way, level=self.level) for way in ways]
        return self.remember(agreed, found) if len(found) > 1 else found[0]

    def logrank(self, rho: int = 0) -> Significance:
        return self.remember(logrank, *(source.sample for source in self.sources), rho=rho)

    @property
    def cautions(self) -> list[str]:
        """What a view of the pair must say, unless it allows for the other factors."""
        return [*self.caveats, UNADJUSTED] if self.groups_with_factors else self.caveats

    @property
    def caveats(self) -> list[str]:
        """What every view of the pair must say."""
        if len(self.sources) < 2:
            return []
        cautions = [message(note) for note in self.comparison.caveats]
        if self.sources[0].unit != self.sources[1].unit:
            units = " and ".join(plain(source.unit or "an unknown unit") for source in self.sources)
            cautions.append(
                f"The two sides are measured in {units}, which are treated as one unit here. Only "
                "the aging intensities can be compared without that."
            )
        if any(source.doubtful_step for source in self.sources):
            cautions.append("The times may be rounded. Only the verdict allows for that.")
        if self.failures_only:
            cautions.append(
                "The units that did not fail are left out, so both lives look too short."
            )
        return cautions

    @property
    def model_span(self) -> tuple[float, float]:
        """A distribution is drawn over the other side's data, or far enough to show both."""
        if self.sources:
            return 0.0, min(self.sources[0].sample.last_time, self.sides[0].until or math.inf)
        return min(side.span[0] for side in self.sides), max(side.span[1] for side in self.sides)

    def intervals(self, source: DataSubject) -> IntervalEstimates:
        sample = source.sample
        if self.width is None:
            return source.remember(interval_estimates, sample, paper_tables=self.paper_tables)
        if sample.last_time > MOST_STEPS * self.width > 0:
            raise InputError(
                f"That width makes more than {MOST_STEPS:,} intervals. Choose a wider one."
            )
        return source.remember(grouped_estimates, sample, self.width)


@dataclass(frozen=True)
class Verdict:
    """Which of two samples lasts longer. The finding and the view both say this."""

    observed: Comparison
    adjusted: AdjustedComparison | None = None
    """With the other factors held fixed, if there are any."""
    refusal: str = ""
    """Why they could not be held fixed."""

    @property
    def deciding(self) -> AdjustedComparison | None:
        """The adjusted comparison, if it gives the verdict.

        One hazard ratio would hide curves that cross, which only an unbalanced factor can explain.
        """
        found = self.adjusted
        if self.observed.confounded:
            return None
        if found and (found.unbalanced or (found.matter and not self.observed.clearly_crossing)):
            return found
        return None

    @property
    def crossing(self) -> bool:
        return self.deciding is None and self.observed.clearly_crossing

    @property
    def winner(self) -> int | None:
        if found := self.deciding:
            return None if found.winner is None else int(found.winner == found.other)
        return None if self.crossing else self.observed.winner

    @property
    def claim(self) -> tuple[int | None, bool]:
        return self.winner, self.crossing

    @property
    def pvalue(self) -> float:
        return (self.deciding or self.observed).pvalue

    @property
    def horizon(self) -> float:
        return (self.deciding or self.observed).horizon

    def hazard_ratio(self, side: int = 0) -> Ratio | None:
        """Return one side's hazard over the other's. With no winner, it spans both models."""
        ratio = self.observed.hazard_ratio
        if found := self.deciding:
            looser = [found.looser_ratio] if found.looser_ratio and found.winner is None else []
            ratio = found.hazard_ratio.agreed_with(looser).inverted()
        return ratio.inverted() if ratio and side else ratio

    def gap(self, side: int = 0) -> Interval | None:
        """Return one side's mean life up to the horizon, less the other's."""
        gap = self.deciding.difference if self.deciding else self.observed.difference
        ahead = 1 if self.deciding else 0  # The adjusted gap is the second's less the first's.
        if gap is None or side == ahead:
            return gap
        return negated(gap)


def verdict_of(pair: Pair, factors: Sequence[str] | None = None) -> BothWays[Verdict]:
    """Compare two samples, allowing for the named factors or else for all that can be used."""
    loaded = pair.sides[0].loaded
    unconfirmed = loaded.reading.unconfirmed if loaded else ()
    return both_ways(partial(_verdict_with, pair), factors, unconfirmed)


def _verdict_with(pair: Pair, factors: Sequence[str] | None) -> Verdict:
    observed, loaded, groups = pair.comparison, pair.sides[0].loaded, pair.groups_with_factors
    plainly = pair.method != "smooth" or pair.failures_only or observed.difference is None
    if plainly or not (groups and loaded):
        return Verdict(observed)
    sample, design = pair.remember(loaded.dataset.pair, *groups), loaded.dataset.design
    if factors is not None and sample.factor_rows:
        factors = [name for name in factors if name in sample.factor_rows.frame and name != design]
        if not factors:
            return Verdict(observed)
    try:
        options = model_options(loaded, pair.level)
        adjusted = pair.remember(compare_adjusted, sample, design, factors, **options)
    except CannotTell as error:
        return Verdict(observed, refusal=message(error))
    return Verdict(observed, adjusted)


def model_options(loaded: LoadedData, level: float) -> dict[str, Any]:
    return {"level": level} | ({"relations": loaded.relations} if loaded.relations else {})
