"""What a page is about: a distribution, or a sample with its estimate."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

import core
from core.checks import FloatArray
from core.estimation.bands import Band
from core.estimation.estimate import Estimate
from core.inference.evidence import AgingEvidence, aging_evidence
from core.models.grids import typical_time, viewing_range

from .cache import remember
from .figures import Curve, Style
from .text import num, plain

T = TypeVar("T")
POINTS = 90


@dataclass(frozen=True)
class Source:
    """A sample, with what the pages need to name it, cache it and write code for it."""

    sample: core.Sample
    label: str
    unit: str
    code: str
    """A Python expression for the sample."""
    key: str


@dataclass(frozen=True)
class Estimator:
    label: str
    build: Callable[[core.Sample], Estimate | core.Lifetime]
    code: str
    """A Python expression for the lifetime, with {} for the sample."""


@dataclass(frozen=True, eq=False)
class Subject:
    label: str
    code: str
    """A Python expression for the lifetime."""
    key: str
    build: Callable[[], Estimate | core.Lifetime]
    source: Source | None = None
    method: str = ""
    until: float | None = None
    simultaneous: bool = False

    @classmethod
    def of_model(cls, label: str, code: str, build: Callable[[], core.Lifetime]) -> "Subject":
        return cls(label, code, code, build)

    @classmethod
    def of_sample(cls, source: Source, estimator: Estimator) -> "Subject":
        code, key = estimator.code.format(source.code), estimator.code.format(source.key)
        return cls(
            source.label, code, key, lambda: estimator.build(source.sample), source, estimator.label
        )

    def viewed_as(self, other: "Subject") -> "Subject":
        return replace(self, until=other.until, simultaneous=other.simultaneous)

    def remember(self, name: object, compute: Callable[[], T]) -> T:
        return remember((self.key, self.until, name), compute)

    @property
    def _built(self) -> Estimate | core.Lifetime:
        return remember((self.key,), self.build)

    @property
    def model(self) -> core.Lifetime:
        """Raises the reason, if the data or the parameters allow none."""
        built = self._built
        return built.model if isinstance(built, Estimate) else built

    @property
    def estimate(self) -> Estimate | None:
        """What gives bands, if anything does."""
        built = self._built
        return built if isinstance(built, Estimate) else None

    @property
    def unit(self) -> str:
        return self.source.unit if self.source else ""

    @property
    def time_title(self) -> str:
        return {"": "Time t", "strength": "Strength t"}.get(self.unit, f"Time t ({self.unit})")

    def rate_title(self, name: str = "Hazard") -> str:
        return f"{name} (per {self.one_unit})"

    @property
    def one_unit(self) -> str:
        special = {
            "": "unit of time",
            "strength": "unit of strength",
            "thousands of cycles": "1,000 cycles",
        }
        return special.get(
            self.unit, self.unit.removesuffix("s") if len(self.unit) > 3 else self.unit
        )

    def when(self, time: float, digits: int = 3) -> str:
        """A time with its unit, in Markdown."""
        value = num(time, digits)
        if not np.isfinite(time):
            return value
        unit = plain(self.unit.replace("thousands of", "thousand"))
        return f"{value} {unit}" if self.unit not in ("", "strength") else f"t = {value}"

    @property
    def evidence(self) -> AgingEvidence | None:
        if self.source is None:
            return None
        sample = self.source.sample
        return remember((self.source.key, "evidence"), lambda: aging_evidence(sample))

    @property
    def typical(self) -> float:
        return self.remember("typical", lambda: typical_time(self.model))

    @property
    def informed(self) -> tuple[float, float]:
        """The times that the data inform, or that hold most of a distribution's failures."""

        def compute() -> tuple[float, float]:
            if self.source and self.model.observed_range is None:
                return self.source.sample.informed_range
            return viewing_range(self.model)

        return self.remember("informed", compute)

    @property
    def span(self) -> tuple[float, float]:
        """The times to draw. A distribution can be followed as far as the reader likes."""
        first, last = self.informed
        if self.until is not None and self.until > first:
            last = min(
                self.until,
                last if self.source else first + (self.model.support[1] - first) * 0.9999,
            )
        if not first < last < np.inf:
            raise core.InputError(
                "This lifetime's range cannot be drawn. Choose less extreme parameters."
            )
        return first, last

    @property
    def times(self) -> FloatArray:
        return np.linspace(*self.span, POINTS + 1)[1:]

    @property
    def times_code(self) -> str:
        return f"np.linspace({self.span[0]!r}, {self.span[1]!r}, {POINTS + 1})[1:]"

    def band(
        self,
        name: object,
        function: Callable[[core.Lifetime], FloatArray],
        *,
        pointwise: bool = False,
    ) -> Band:
        """The function of the model, with limits that are nan if there is no uncertainty to show.
        `name` must tell the function apart from every other."""
        simultaneous = self.simultaneous and not pointwise

        def compute() -> Band:
            if self.estimate:
                return core.band(
                    self.estimate, function, simultaneous=simultaneous, vectorized=True
                )
            values = np.asarray(function(self.model))
            return Band(
                values[()], np.full_like(values, np.nan)[()], np.full_like(values, np.nan)[()], 0.0
            )

        return self.remember(("band", name, simultaneous), compute)

    def curve(
        self,
        label: str,
        style: Style,
        name: object,
        function: Callable[[core.Lifetime, FloatArray], FloatArray],
        times: FloatArray | None = None,
    ) -> Curve:
        t = self.times if times is None else times
        result = self.band((name, hash(t.tobytes())), lambda model: function(model, t))
        return Curve(label, t, result.estimate, style, result.lower, result.upper)

    def band_note(self) -> str:
        """What the reader must know about an estimate's curves, in Markdown."""
        if self.source is None:
            return ""
        first, last = self.span
        text = f"{self.method}, drawn only where the data inform it: {num(first)} to {num(last)}. "
        if self.estimate is None:
            return text + "It gives no band; the spline does."
        text += f"Shading is a 95% {'simultaneous' if self.simultaneous else 'pointwise'} band."
        if self.model.observed_range is None:
            text += " It assumes that the family is right."
        if set_aside := self.band(
            "hazard once", lambda model: model.hazard(last), pointwise=True
        ).set_aside:
            text += (
                f" It leaves out {num(100 * set_aside, 2)}% of draws, whose hazard is not "
                "integrable at 0."
            )
        if entry := self.source.sample.first_entry:
            text += (
                f" No unit was watched before {self.when(entry)}, so survival and averages from 0 "
                "are not measured."
            )
        return text
