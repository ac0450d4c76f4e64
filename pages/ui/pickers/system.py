"""Controls for a system: the k-th failure among n parts like the subject."""

from dataclasses import dataclass

import numpy as np

import core
from core.caching import cached_property

from ..analysis.subject import Subject
from ..charts import figures
from ..charts.figures import Curve, Figure, FloatArray
from ..charts.quantities import Quantity
from ..frame.settings import Settings

MOST_PARTS, FEW_PARTS = 1000, 20


@dataclass(frozen=True)
class System:
    part: Subject
    k: int
    n: int

    @property
    def needed(self) -> int:
        return self.n - self.k + 1

    @property
    def label(self) -> str:
        return f"Failure {self.k} of {self.n} (needs {self.needed})"

    def of(self, part: core.Lifetime) -> core.Lifetime:
        return core.order_statistic(part, self.k, self.n)

    @cached_property
    def model(self) -> core.Lifetime:
        return self.of(self.part.model)

    @property
    def classes(self) -> core.Classification:
        return self.part.remember(lambda: core.classify(self.model, brief=True))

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

        def of_system(part: core.Lifetime, t: FloatArray) -> FloatArray:
            return quantity.function(self.of(part), t)

        alone = quantity.function(self.part.model, self.times)
        curves = [
            self.part.curve(self.label, quantity.style, of_system, self.times),
            Curve("One part", self.times, alone, figures.Style(figures.GREY, (10, 4), 2.2)),
        ]
        return quantity.figure(self.part, curves)

    def life(self, share: float) -> core.Band:
        """The time by which this share of systems has failed, with limits if the data reach it."""

        def compute() -> core.Band:
            time = self.model.quantile(share)
            if (
                self.part.estimate is None
                or not 0 < time < np.inf
                or self.part.extrapolates(float(time))
            ):
                return core.Band(time, time * np.nan, time * np.nan, 0)
            return core.quantile_band(self.part.estimate, float(time), level=self.part.level)

        return self.part.remember(compute)

    @property
    def code(self) -> list[str]:
        whole, inner = self.ranges
        return [
            f"part = {self.part.code}",
            f"system = core.order_statistic(part, k={self.k}, n={self.n})",
            f"t = np.union1d(np.linspace({whole[0]!r}, {whole[1]!r}, 51)[1:], "
            f"np.linspace({inner[0]!r}, {inner[1]!r}, 40))",
            *self.part.band_code(
                "part", f"core.order_statistic(part, k={self.k}, n={self.n}).hazard(t)"
            ),
        ]


def pick_system(part: Subject, settings: Settings) -> System:
    label, many = f"Up to {MOST_PARTS:,} parts", (settings.stored_number("n") or 0) > FEW_PARTS
    most = MOST_PARTS if settings.unseen().switch("large", label, many) else FEW_PARTS
    n = settings.whole("n", "Parts, n", 1, most, 4)
    k = settings.whole("k", "Failure that stops it, k", 1, n, 2)
    settings.switch("large", label, many)
    return System(part, k, n)
