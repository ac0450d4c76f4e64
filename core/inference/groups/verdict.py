"""The one rule by which a design lasts longer, for a pair alone and for each pair in a ranking."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...caching import cached_property
from ...checks import CannotTell
from ...estimation.nonparametric.kaplan_meier import KaplanMeier, kaplan_meier
from ...estimation.nonparametric.restricted_mean import RestrictedMean, area_under, guide_for
from ...estimation.significance import Significance
from ...estimation.spline.hazard import SplineHazard
from ...samples.sample import Sample
from .batched import BatchedGroups
from .logrank import logrank
from .risk_sets import RiskSets, share_risk_sets


@dataclass(frozen=True, eq=False)
class Group:
    """A sample, with what every comparison needs of it worked out once."""

    sample: Sample

    @cached_property
    def curve(self) -> KaplanMeier:
        """Its limits ignore the batches, since a comparison allows for those in its own way."""
        return kaplan_meier(
            self.sample.with_batches(None) if self.sample.batch_rows else self.sample
        )

    @cached_property
    def guide(self) -> SplineHazard | None:
        return guide_for(self.curve.sample)

    @cached_property
    def known_until(self) -> float:
        """A curve that has reached 0 is known to stay there."""
        return self.sample.last_time if self.curve.steps[-1] > 0 else np.inf

    def mean(self, start: float, horizon: float) -> RestrictedMean:
        return area_under(self.curve, horizon, self.guide, start)


def require_scatter(a: Sample, b: Sample) -> None:
    if min(a.size, b.size) < 2:
        raise CannotTell("One unit says nothing about scatter. Each group needs two or more.")


def common_ages(groups: Iterable[Group]) -> tuple[float, float]:
    """From the age at which all have enough units at risk, to the last at which all are known."""
    starts, ends, lasts = zip(
        *((g.sample.well_watched_from, g.known_until, g.sample.last_time) for g in groups),
        strict=True,
    )
    return max(starts), min(*ends, max(lasts))


@dataclass(frozen=True)
class Verdict:
    start: float
    horizon: float
    gap: float
    """The first's mean life between those ages, minus the second's."""
    test: Significance
    """Of equal hazards. The statistic is positive if the first fails more than its share."""
    batched: BatchedGroups | None = None
    """The regression that gave the test, if the units come in batches."""

    @classmethod
    def of(cls, a: Group, b: Group) -> "Verdict":
        """Raises the reason if the two cannot be compared."""
        (start, horizon), first, second = common_ages([a, b]), a.sample, b.sample
        both_watched = min(first.last_time, second.last_time)
        if max(first.first_entry, second.first_entry) >= both_watched:
            raise CannotTell("The two groups were never watched at the same age.")
        if start >= both_watched:
            raise CannotTell("The two groups never have enough units at risk at the same age.")
        if first.failures + second.failures == 0:
            raise CannotTell("No unit has failed in either group.")
        require_scatter(first, second)
        # On one schedule, a spline for each would place like failures unlike, and tip the gap.
        shared = share_risk_sets(first, second)
        means = [
            area_under(each.curve, horizon, None if shared else each.guide, start, with_error=False)
            for each in (a, b)
        ]
        test = RiskSets.of(first, second).logrank() if shared else _score_test(first, second)
        batched = BatchedGroups.of([first, second])
        if batched and batched.changes_the_test:
            test = batched.signed_test
        return cls(start, horizon, means[0].estimate - means[1].estimate, test, batched)

    @property
    def pvalue(self) -> float:
        """The test's, unless the design that fails less has the shorter mean life.

        Then no level names a winner, so it is 1.
        """
        return self.test.pvalue if self.test.statistic * self.gap <= 0 else 1.0

    @property
    def first_ahead(self) -> bool:
        return self.gap > 0 if self.gap else self.test.statistic <= 0


def _score_test(a: Sample, b: Sample) -> Significance:
    found = logrank(a, b)
    side = np.sign(found.observed[0] - found.expected[0])
    return Significance(float(side * np.sqrt(found.statistic)), found.pvalue)
