"""A lifetime under study: a distribution, or an estimate with its bands."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, ParamSpec, Self, TypeVar

import numpy as np

from ..checks import CannotTell, FloatArray
from ..estimation.bands import Band, band
from ..estimation.estimate import Estimate
from ..estimation.limits import Interval
from ..estimation.parametric.result import Fit
from ..inference.rounding import Agreeing, agreed
from ..models.family import Family
from ..models.grids import typical_time, viewing_range
from ..models.lifetime import Lifetime
from ..wording.terms import Terms
from ..wording.text import percent, rounded_down
from ..wording.words import UNITS, Words
from .calls import Call
from .estimators import SPLINE, Estimator
from .loaded import LoadedData
from .memory import Memory

T = TypeVar("T")
P = ParamSpec("P")
if TYPE_CHECKING:
    from .data_subject import DataSubject

R = TypeVar("R", bound=Agreeing)
POINTS = 90
_FURTHEST = 10  # times the last age in the data


@dataclass(frozen=True)
class Subject:
    """A lifetime, and how the reader has chosen to see it. Equal subjects share their results."""

    label: str
    build: Call[Any]
    """It gives the lifetime or the estimate."""
    estimator: Estimator = SPLINE
    unit: str = ""
    words: Words = UNITS
    until: float | None = None
    simultaneous: bool = False
    level: float = 0.95
    caution: str = ""
    """What every view of it must say."""
    ages: tuple[float, float] | None = None
    """Those that its data inform, if it has data but no sample of lives."""
    loaded: LoadedData | None = field(default=None, compare=False)
    """The data set that it comes from."""
    on_offer: Mapping[str, LoadedData] = field(default_factory=dict, compare=False)
    truth: Lifetime | None = field(default=None, compare=False)
    """The law that its sample was drawn from, if that is to be shown."""
    memory: Memory = field(default_factory=Memory, compare=False)
    chosen_part: str = field(default="", compare=False)
    """The group or failure mode that the reader is looking at, if the data have several."""

    @property
    def data(self) -> "DataSubject | None":
        """Itself, if it is estimated from one sample."""
        return None

    def remember(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        return self.memory.remember(function, *args, **kwargs)

    def as_model(self, label: str) -> "Subject":
        """The same lifetime, no longer shown with a sample."""
        return Subject(**self.common_fields() | {"label": label})

    def common_fields(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(Subject)}

    @property
    def terms(self) -> Terms:
        return Terms(self.unit, self.words, of_data=self.loaded is not None)

    @property
    def roundings(self) -> Sequence[Self]:
        """Itself, and each way in which its times may have been rounded, if that is in doubt."""
        return [self]

    def agreed(self, results: Iterable[R]) -> R:
        """Return what holds in the results for all of its `roundings`."""
        every = list(results)
        return self.remember(agreed, every) if len(every) > 1 else every[0]

    def within_reach(self, life: Interval, reach: float = _FURTHEST) -> Interval:
        """Return a life, or only a lower limit if the families put it far past the data."""
        last = self.data.sample.last_time if self.data else np.inf
        if not life.estimate > reach * last:
            return life
        return Interval(np.nan, min(life.lower, last), np.nan, level=life.level)

    @property
    def built(self) -> Estimate | Lifetime:
        """Raises the reason, if the data or the parameters allow none."""
        built: Estimate | Lifetime = self.memory.run(self.build)
        return built

    @property
    def model(self) -> Lifetime:
        built = self.estimate or self.built
        if isinstance(built, Estimate):
            return built if isinstance(built, Lifetime) else self.remember(getattr, built, "model")
        return built

    @property
    def estimate(self) -> Estimate | None:
        """What gives bands, if anything does."""
        built = self.built
        if isinstance(built, Fit) and not built.sample.failures:
            raise CannotTell(
                f"With no {self.words.failure} there is no estimate, only a lower limit on life. "
                "A probability plot with a known shape gives it."
            )
        return built if isinstance(built, Estimate) and built.has_draws else None

    def cautions(self) -> list[str]:
        """With those of its fit or its distribution."""
        with suppress(CannotTell):
            if (self.estimator.fits or not self.data) and isinstance(built := self.built, Fit):
                return [self.caution, *built.cautions(self.level)]
            if not self.data and isinstance(built, Family):
                return [self.caution, *built.cautions()]
        return [self.caution]

    @property
    def confidence(self) -> str:
        return percent(self.level)

    @property
    def typical(self) -> float:
        return self.memory.keep(typical_time, self.model)

    @property
    def informed(self) -> tuple[float, float]:
        """The times that the data inform, or that hold most of a distribution's failures."""
        if self.data and self.estimator.fits:
            return self.data.sample.informed_range
        return self.ages or self.memory.keep(viewing_range, self.model)

    def extrapolates(self, time: float) -> bool:
        first, last = self.informed
        return bool(self.data or self.ages) and not first <= time <= last

    @property
    def span(self) -> tuple[float, float]:
        """The times to draw. A distribution can be followed as far as the reader likes."""
        first, last = self.informed
        if self.until is not None and self.until > first * (1 + 1e-6):
            furthest = (
                last if self.data or self.ages else first + (self.model.support[1] - first) * 0.9999
            )
            last = min(self.until, furthest)
        if not first < last < 1e200 or last < 1e-200:
            raise CannotTell(
                "This lifetime's range cannot be drawn. Choose less extreme parameters."
            )
        return first, last

    @property
    def round_end(self) -> float:
        """A round age near the end of the span, and inside it."""
        first, last = self.span
        rounded = rounded_down(last)
        return rounded if last - rounded < 0.15 * (last - first) else last

    @property
    def times(self) -> FloatArray:
        """Evenly spaced; and closer where a typed hazard has a narrow feature."""
        first, last = self.span
        times = np.linspace(first, last, POINTS + 1)[1:]
        breaks = np.array([each for each in self.model.breaks if first < each < last])
        if self.estimate or self.data or not 1 < breaks.size < POINTS / 3:
            return times
        return np.union1d(times, np.linspace(breaks[:-1], breaks[1:], 9))

    def band(
        self,
        function: Callable[[Lifetime], FloatArray],
        *,
        pointwise: bool = False,
        draws: int | None = None,
    ) -> Band:
        """The function of the model, with limits that are nan if it has no uncertainty."""
        if self.estimate is None:
            if isinstance(function, Call):
                values = np.asarray(self.memory.run(function.given(self.model)))
            else:
                values = np.asarray(self.remember(function, self.model))
            unknown = np.full_like(values, np.nan)[()]
            return Band(values[()], unknown, unknown, 0.0, level=self.level)
        options: dict[str, Any] = {"draws": draws} if draws else {}
        if self.simultaneous and not pointwise:
            options["simultaneous"] = True
        return self.remember(
            band, self.estimate, function, level=self.level, vectorized=True, **options
        )
