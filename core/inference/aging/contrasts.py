"""Where an aging curve clearly rises or falls, from the spline's draws.

A move is a difference between two of a dozen ages. All of a family's differences share one limit,
so that looking at every pair and every curve does not find moves by chance.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...aging.functions import aging_intensity, log_residual_lives
from ...aging.means import weighted_means
from ...caching import cached_property
from ...checks import FloatArray
from ...estimation.spline.hazard import spline_hazard
from ...models.lifetime import Lifetime
from ...models.weights import WeightLike
from ...numerics.logs import quiet
from ...samples.sample import Sample

_AGES, _DRAWS, _BATCH = 12, 600, 100
# Of those twelve, the ages by which a tenth and nine tenths of the failures came.
EARLY, LATE = 2, 9
_NEARLY_ALL_FAILED = 0.25
_EARLIER, _LATER = np.triu_indices(_AGES, 1)


@dataclass(frozen=True)
class Stretch:
    direction: int
    """1 for a rise, -1 for a fall."""
    start: float
    end: float


class CurveContrasts:
    """Each curve comes as its differences, with a row for each draw and a column for each pair."""

    def __init__(self, sample: Sample, generator: np.random.Generator) -> None:
        self.estimate = spline_hazard(sample)
        self.models = list(self.estimate.draw(_DRAWS, generator).batches(_BATCH))
        self.ages = spread_ages(sample)

    @quiet
    def over_draws(self, function: Callable[[Lifetime], FloatArray]) -> FloatArray:
        return np.concatenate([function(model) for model in self.models], axis=-2)

    @cached_property
    def log_hazard(self) -> FloatArray:
        return self.over_draws(lambda model: model.log_hazard(self.ages))

    @cached_property
    def _log_intensity(self) -> FloatArray:
        return self.over_draws(lambda model: np.log(aging_intensity(model, self.ages)))

    def hazard(self) -> FloatArray:
        return _differences(self.log_hazard)

    def intensity(self) -> FloatArray:
        return _differences(self._log_intensity)

    def average(self) -> FloatArray:
        lengths = np.log1p(-self.estimate.support[0] / self.ages)
        return _differences(self.log_hazard - self._log_intensity - lengths)

    def slopes(self, log_hazard: FloatArray) -> FloatArray:
        """The elasticity over the gaps on both sides of each age, since at one it is all noise."""
        before, after = np.add.outer([-1, 1], np.arange(_AGES)).clip(0, _AGES - 1)
        rises = log_hazard[..., after] - log_hazard[..., before]
        return np.asarray(rises / np.log(self.ages[after] / self.ages[before]))

    def elasticity(self) -> FloatArray:
        return _differences(self.slopes(self.log_hazard))

    def means(self, weight: WeightLike) -> list[FloatArray]:
        def logs(model: Lifetime) -> FloatArray:
            return np.log(list(vars(weighted_means(model, self.ages, weight)).values()))

        return [_differences(each) for each in self.over_draws(logs)]

    def used_against_new(self) -> FloatArray:
        """Not differences: ln of H(s + t) over H(s) + H(t), for the pairs whose sum is informed."""
        first, second = self.ages[_EARLIER], self.ages[_LATER - 1]
        together = first + second - self.estimate.support[0]

        def excess(model: Lifetime) -> FloatArray:
            logs = model.log_cumulative_hazard(np.array([first, second, together]))
            return np.asarray(logs[:, 2] - np.logaddexp(logs[:, 0], logs[:, 1]))

        return np.where(together <= self.ages[-1], self.over_draws(excess), np.nan)

    def residual_life(self) -> FloatArray:
        """Its fall. It is left out at ages from which much of the life would lie past the data."""
        last = self.estimate.observed_range[1]
        seen = self.estimate.survival(last) < _NEARLY_ALL_FAILED * self.estimate.survival(self.ages)
        logs = self.over_draws(lambda model: log_residual_lives(model, self.ages))
        return _differences(np.where(seen, -logs, np.nan))

    def stretches(self, signs: FloatArray) -> list[Stretch]:
        """From each pair's clear direction: the shortest that show it, joined where they touch."""
        found: list[Stretch] = []
        for direction in (1, -1):
            pairs = list(zip(_EARLIER[signs == direction], _LATER[signs == direction], strict=True))
            for first, last in pairs:
                if any((a, b) != (first, last) and first <= a and b <= last for a, b in pairs):
                    continue
                start, end = float(self.ages[first]), float(self.ages[last])
                if found and found[-1].direction == direction and start <= found[-1].end:
                    start = found.pop().start
                found.append(Stretch(direction, start, end))
        return sorted(found, key=lambda each: each.start)


def spread_ages(sample: Sample) -> FloatArray:
    """Spread over the failures, closer together toward both ends, inside the informed range."""
    table, (first, last) = sample.seen, sample.informed_range
    shares = (1 - np.cos(np.pi * (np.arange(_AGES) + 0.5) / _AGES)) / 2
    ages = table.time[np.searchsorted(np.cumsum(table.failures), shares * sample.failures)]
    ages = np.clip(ages, first, last)
    # A little of an even spacing keeps them apart where failures are few or tied.
    return np.asarray(
        ages**0.9 * np.geomspace(ages[0], last, _AGES) ** 0.1 * np.geomspace(0.999, 1, _AGES)
    )


def _differences(values: FloatArray) -> FloatArray:
    with np.errstate(invalid="ignore"):
        return values[:, _LATER] - values[:, _EARLIER]


@quiet
def clear_directions(curves: list[FloatArray], level: float) -> list[FloatArray]:
    """For each curve and pair, 1 or -1 if it is clearly on that side of 0, and otherwise 0."""
    values = np.concatenate(curves, axis=1)
    usable = np.isfinite(values).mean(axis=0) > 0.99
    values = np.where(np.isfinite(values) & usable, values, 0)
    # The draws mix priors and so are skewed: each side has its own scale.
    low, middle, high = np.quantile(values, [0.02, 0.5, 0.98], axis=0)
    strain = np.maximum((values - middle) / (high - middle), (middle - values) / (middle - low))
    factor = max(np.quantile(np.nan_to_num(strain, posinf=0).max(axis=1), level), 1)
    rises, falls = middle - factor * (middle - low) > 0, middle + factor * (high - middle) < 0
    return list(np.split(rises * 1.0 - falls, len(curves)))
