"""Controls for a system: the k-th failure among n parts like the subject."""

from dataclasses import dataclass

import numpy as np

import core
from core.analysis.calls import INPUT, Call
from core.analysis.subject import Subject
from core.caching import cached_property
from core.charts import figures
from core.charts.curves import curve_of
from core.charts.figures import Curve, Figure
from core.charts.quantities import Quantity
from core.checks import FloatArray

from ..settings.controls import Settings

MOST_PARTS, FEW_PARTS = 1000, 20


@dataclass(frozen=True)
class System:
    part: Subject
    k: int
    """The failure that stops it, as in the paper."""
    n: int

    @property
    def needed(self) -> int:
        return self.n - self.k + 1

    @property
    def label(self) -> str:
        return f"{self.needed} of {self.n} must work"

    def of(self, part: core.Lifetime) -> core.Lifetime:
        return self.call(part)

    @property
    def call(self) -> Call[core.Lifetime]:
        """It takes one part's lifetime."""
        return Call(core.order_statistic, INPUT, self.k, self.n)

    @cached_property
    def model(self) -> core.Lifetime:
        return self.part.memory.run(self.call.given(self.part.model))

    @property
    def classes(self) -> core.Classification:
        return self.part.remember(core.classify, self.model, brief=True)

    @cached_property
    def ranges(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """All the times to draw, and those in which the system fails, which may be far fewer."""
        first, last = self.part.span
        early, late = np.nan_to_num(
            self.model.quantile([1e-5, 0.995]), nan=last, posinf=last
        ).tolist()
        if self.part.data is None and self.part.until is None:
            own = core.viewing_range(self.model)[1]
            last = max(own, min(last, first + 2.5 * (own - first)))
        inner = np.clip([early, late], first + (last - first) / 1000, last).tolist()
        return (first, last), (inner[0], inner[1])

    @cached_property
    def times(self) -> FloatArray:
        whole, inner = self.ranges
        return np.union1d(np.linspace(*whole, 51)[1:], np.linspace(*inner, 40))

    def figure(self, quantity: Quantity) -> Figure:
        """The system beside one part."""
        of_system = Call(quantity.function, self.call, self.times)
        alone = quantity.function(self.part.model, self.times)
        curves = [
            curve_of(self.part, self.label, quantity.style, of_system, self.times),
            Curve("One part", self.times, alone, figures.ONE_PART),
        ]
        return quantity.figure(self.part, curves)

    def life(self, share: float) -> core.Band:
        """The time by which this share of systems has failed, with limits if the data reach it."""

        part = self.part
        time = part.remember(self.model.quantile, share)
        if part.estimate is None or not 0 < time < np.inf or part.extrapolates(float(time)):
            return core.Band(time, time * np.nan, time * np.nan, 0)
        return part.remember(core.quantile_band, part.estimate, float(time), level=part.level)


def pick_system(part: Subject, settings: Settings) -> System:
    label, many = f"Up to {MOST_PARTS:,} parts", (settings.stored_number("n") or 0) > FEW_PARTS
    most = MOST_PARTS if settings.unseen().switch("large", label, many) else FEW_PARTS
    n = settings.whole("n", "Parts installed", 1, most, 4)
    # A released link that gives only n means a system with one spare.
    needed = settings.whole("needed", "Parts that must work", 1, n, max(n - 1, 1))
    settings.switch("large", label, many)
    return System(part, n - needed + 1, n)
