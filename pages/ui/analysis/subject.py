"""What a page is about: a distribution, or a sample with its estimate."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

import core

from ..charts.figures import Curve, FloatArray, Style
from ..wording.text import num, plain
from ..wording.words import UNITS, Words
from .data_sets import Shelf, Source
from .memory import SHARED, Memory

T = TypeVar("T")
POINTS = 90
_ONE_UNIT = {
    "": "unit of time",
    "strength": "unit of strength",
    "thousands of cycles": "1,000 cycles",
}


@dataclass(frozen=True)
class Estimator:
    label: str
    build: Callable[[core.Sample], core.Estimate | core.Lifetime]
    code: str
    """A Python expression for the estimate, with {} for the sample."""
    family: type[core.Family] | None = None


SPLINE = Estimator("Spline estimate", core.spline_hazard, "core.spline_hazard({})")


@dataclass(frozen=True, eq=False)
class Subject:
    label: str
    estimate_code: str
    """A Python expression for the estimate, or for the lifetime if there is none."""
    key: str
    build: Callable[[], core.Estimate | core.Lifetime]
    source: Source | None = None
    estimator: Estimator = SPLINE
    unit: str = ""
    words: Words = UNITS
    memory: Memory = SHARED
    until: float | None = None
    simultaneous: bool = False
    caution: str = ""
    """What every view of it must say."""
    shelf: Shelf | None = None
    """The data set that it comes from."""
    shelves: Mapping[str, Shelf] = field(default_factory=dict)

    @classmethod
    def of_model(cls, label: str, code: str, build: Callable[[], core.Lifetime]) -> "Subject":
        return cls(label, code, code, build)

    def on(self, source: Source, estimator: Estimator | None = None) -> "Subject":
        """Another sample, estimated and viewed in the same way."""
        chosen = estimator or self.estimator
        return replace(
            self,
            label=source.label,
            estimate_code=chosen.code.format(source.code),
            key=chosen.code.format(source.key),
            build=lambda: chosen.build(source.sample),
            source=source,
            estimator=chosen,
            unit=source.unit,
            words=source.words,
            memory=source.memory,
        )

    @property
    def readings(self) -> list["Subject"]:
        """See `Source.readings`."""
        return [self.on(each) for each in self.source.readings] if self.source else [self]

    def remember(self, name: object, compute: Callable[[], T]) -> T:
        return self.memory.remember((self.key, self.until, name), compute)

    @property
    def built(self) -> core.Estimate | core.Lifetime:
        """Raises the reason, if the data or the parameters allow none."""
        return self.memory.remember((self.key,), self.build)

    @property
    def model(self) -> core.Lifetime:
        built = self.built
        return built.model if isinstance(built, core.Estimate) else built

    @property
    def estimate(self) -> core.Estimate | None:
        """What gives bands, if anything does."""
        built = self.built
        return built if isinstance(built, core.Estimate) else None

    @property
    def code(self) -> str:
        """A Python expression for the lifetime."""
        return (
            f"{self.estimate_code}.model"
            if isinstance(self.built, core.Fit)
            else self.estimate_code
        )

    @property
    def time_title(self) -> str:
        name = f"{self.words.axis} t"
        return name if self.unit in ("", "strength") else f"{name} ({self.unit})"

    def rate_title(self, name: str = "Hazard") -> str:
        return f"{name} (per {self.one_unit})"

    @property
    def one_unit(self) -> str:
        return _ONE_UNIT.get(
            self.unit, self.unit.removesuffix("s") if len(self.unit) > 3 else self.unit
        )

    def amount(self, time: object, digits: int = 3) -> str:
        """A length of time with its unit, in Markdown."""
        if self.unit in ("", "strength") or not np.isfinite(time):  # type: ignore[call-overload]
            return num(time, digits)
        number, unit = num(time, digits), self.unit.replace("thousands of", "thousand")
        return f"{number} {plain(self.one_unit if number == '1' and ' ' not in unit else unit)}"

    def when(self, time: object, digits: int = 3) -> str:
        amount = self.amount(time, digits)
        return f"t = {amount}" if self.unit in ("", "strength") and amount[0].isdigit() else amount

    @property
    def typical(self) -> float:
        return self.remember("typical", lambda: core.typical_time(self.model))

    @property
    def informed(self) -> tuple[float, float]:
        """The times that the data inform, or that hold most of a distribution's failures."""

        def compute() -> tuple[float, float]:
            if self.source and self.model.observed_range is None:
                return self.source.sample.informed_range
            return core.viewing_range(self.model)

        return self.remember("informed", compute)

    def extrapolates(self, time: float) -> bool:
        first, last = self.informed
        return self.source is not None and not first <= time <= last

    @property
    def span(self) -> tuple[float, float]:
        """The times to draw. A distribution can be followed as far as the reader likes."""
        first, last = self.informed
        if self.until is not None and self.until > first * (1 + 1e-6):
            furthest = last if self.source else first + (self.model.support[1] - first) * 0.9999
            last = min(self.until, furthest)
        if not first < last < 1e200 or last < 1e-200:
            raise core.InputError(
                "This lifetime's range cannot be drawn. Choose less extreme parameters."
            )
        return first, last

    @property
    def times(self) -> FloatArray:
        """Evenly spaced; and closer where a typed hazard has a narrow feature."""
        first, last = self.span
        times = np.linspace(first, last, POINTS + 1)[1:]
        breaks = np.array([each for each in self.model.breaks if first < each < last])
        if self.estimate or self.source or not 1 < breaks.size < POINTS / 3:
            return times
        return np.union1d(times, np.linspace(breaks[:-1], breaks[1:], 9))

    @property
    def swings_unseen(self) -> bool:
        """Whether a typed hazard swings too often for `times`, which would draw a false pattern."""

        def compute() -> bool:
            # Uneven steps, so that no period can fall in with them.
            first, last = self.span
            times = first + (last - first) * np.linspace(0, 1, 40 * POINTS)[1:] ** 1.1
            moves = np.sign(np.diff(self.model.hazard(times)))
            return bool(np.count_nonzero(np.diff(moves[moves != 0])) > POINTS / 3)

        try:
            if self.source or self.estimate or len(self.model.breaks) < POINTS / 3:
                return False
            return self.remember("swings unseen", compute)
        except core.InputError:
            return False  # A view can have a chart that does not need this lifetime.

    @property
    def times_code(self) -> str:
        return f"np.linspace({self.span[0]!r}, {self.span[1]!r}, {POINTS + 1})[1:]"

    def band(
        self,
        name: object,
        function: Callable[[core.Lifetime], FloatArray],
        *,
        pointwise: bool = False,
        draws: int | None = None,
    ) -> core.Band:
        """The function of the model, with limits that are nan if there is no uncertainty to show.
        `name` must tell the function apart from every other."""
        simultaneous = self.simultaneous and not pointwise

        def compute() -> core.Band:
            if self.estimate:
                return core.band(
                    self.estimate, function, simultaneous=simultaneous, draws=draws, vectorized=True
                )
            values = np.asarray(function(self.model))
            unknown = np.full_like(values, np.nan)[()]
            return core.Band(values[()], unknown, unknown, 0.0)

        return self.remember(("band", name, simultaneous), compute)

    def curve(
        self,
        label: str,
        style: Style,
        name: object,
        function: Callable[[core.Lifetime, FloatArray], FloatArray],
        times: FloatArray | None = None,
        draws: int | None = None,
    ) -> Curve:
        t = self.times if times is None else times
        result = self.band((name, hash(t.tobytes())), lambda model: function(model, t), draws=draws)
        return Curve(label, t, result.estimate, style, result.lower, result.upper)

    @property
    def shading(self) -> str:
        """For the line under a chart."""
        return "Shading is a 95% band." if self.estimate else ""

    def method(self) -> str:
        """What the reader may want to know about an estimate's curves, in Markdown."""
        if self.source is None:
            return ""
        first, last = self.span
        text = (
            f"{self.estimator.label}, drawn only where the data inform it: {num(first)} to "
            f"{num(last)}. "
        )
        if self.estimate is None:
            return text + "It gives no band; the spline does."
        text += f"Its band is {'simultaneous' if self.simultaneous else 'pointwise'}."
        if self.model.observed_range is None:
            return text + " It assumes that the family is right."
        set_aside = self.band("hazard once", lambda m: m.hazard(last), pointwise=True).set_aside
        if set_aside:
            text += (
                f" It leaves out {num(100 * set_aside, 2)}% of draws, whose hazard is not "
                "integrable at 0."
            )
        return text
