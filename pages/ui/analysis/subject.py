"""What a page is about: a distribution, or a sample with its estimate."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any, ParamSpec, Self, TypeVar

import numpy as np

import core

from ..charts.figures import TRUTH, Curve, FloatArray, Style
from ..wording.text import num, percent, plain, sentences
from ..wording.units import after_a_number, after_per
from ..wording.words import UNITS, Words
from .data_sets import LoadedData
from .memory import SHARED, Memory

T = TypeVar("T")
P = ParamSpec("P")
POINTS = 90


@dataclass(frozen=True)
class Estimator:
    label: str
    build: Callable[[core.Sample], core.Estimate]
    code: str
    """A Python expression for the estimate, with {} for the sample."""
    family: type[core.Family] | None = None
    """The family that it assumes, if any."""
    varied: bool = False
    """Whether that is wrapped, or has a known shape."""

    @property
    def fits(self) -> bool:
        return self.family is not None


SPLINE = Estimator("Spline estimate", core.spline_hazard, "core.spline_hazard({})")


@dataclass(frozen=True)
class Subject:
    """A lifetime, and how the reader has chosen to see it. Equal subjects share their results."""

    label: str
    code: str
    """A Python expression for the lifetime or the estimate."""
    build: Callable[[], core.Estimate | core.Lifetime]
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
    truth: core.Lifetime | None = field(default=None, compare=False)
    """The law that its sample was drawn from, if that is to be shown."""

    @property
    def data(self) -> "DataSubject | None":
        """Itself, if it is estimated from one sample."""
        return None

    @property
    def memory(self) -> Memory:
        return self.loaded.memory if self.loaded else SHARED

    def remember(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        return self.memory.remember(function, *args, **kwargs)

    def group(self, loaded: LoadedData, code: str) -> "DataSubject":
        """One of a data set's groups, or "all", estimated and seen in the same way as this."""
        dataset = loaded.dataset
        truth = loaded.truths.get("1" if len(dataset.groups) == 1 else code)
        if code == "all" or len(dataset.groups) == 1:
            label, sample_code = loaded.label, f"{loaded.code}.pooled()"
            sample = loaded.everyone
        else:
            label = loaded.groups[code]
            sample, sample_code = dataset.groups[label], f"{loaded.code}.groups[{label!r}]"
            label = loaded.named(label)
        own = replace(
            self, label=label, unit=dataset.unit, words=loaded.words, loaded=loaded, truth=truth
        )
        step = dataset.reading.doubtful_step if dataset.reading else None
        found = DataSubject(
            **own._fields(), sample=sample, sample_code=sample_code, doubtful_step=step
        )
        return found.estimated_by(self.estimator)

    def as_model(self, label: str) -> "Subject":
        """The same lifetime, no longer shown with a sample."""
        return Subject(**self._fields() | {"label": label})

    def _fields(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(Subject)}

    @property
    def groups(self) -> list["DataSubject"]:
        """Those of its data set."""
        return [self.group(self.loaded, code) for code in self.loaded.groups] if self.loaded else []

    @property
    def readings(self) -> Sequence[Self]:
        """Itself; and while it is not known how its times were rounded, each way that they may
        have been. A verdict must hold in all of them."""
        return [self]

    @property
    def built(self) -> core.Estimate | core.Lifetime:
        """Raises the reason, if the data or the parameters allow none."""
        return self.remember(self.build)

    @property
    def model(self) -> core.Lifetime:
        built = self.estimate or self.built
        return built.model if isinstance(built, core.Estimate) else built

    @property
    def estimate(self) -> core.Estimate | None:
        """What gives bands, if anything does."""
        built = self.built
        if isinstance(built, core.Fit) and not built.sample.failures:
            raise core.CannotTell(
                f"With no {self.words.failure} there is no estimate, only a lower limit on life. "
                "A probability plot with a known shape gives it."
            )
        return built if isinstance(built, core.Estimate) and built.has_draws else None

    def cautions(self) -> list[str]:
        """With those of its fit or its distribution."""
        with suppress(core.CannotTell):
            if (self.estimator.fits or not self.data) and isinstance(built := self.built, core.Fit):
                return [self.caution, *built.cautions(self.level)]
            if not self.data and isinstance(built, core.Family):
                return [self.caution, *built.cautions()]
        return [self.caution]

    @property
    def confidence(self) -> str:
        return percent(self.level)

    @property
    def level_code(self) -> str:
        """To end the arguments of a call in Python."""
        return "" if self.level == 0.95 else f", level={self.level!r}"

    @property
    def time_title(self) -> str:
        name = f"{self.words.axis} t"
        return name if self.unit in ("", "strength") else f"{name} ({self.unit})"

    def rate_title(self, name: str = "Hazard") -> str:
        return f"{name} (per {self.one_unit})"

    @property
    def one_unit(self) -> str:
        return after_per(self.unit)

    def amount(self, time: object, digits: int = 3) -> str:
        """A length of time with its unit, in Markdown."""
        if self.unit in ("", "strength") or not np.isfinite(time):  # type: ignore[call-overload]
            return num(time, digits)
        number = num(time, digits)
        return f"{number} {plain(after_a_number(self.unit, one=number == '1'))}"

    def when(self, time: object, digits: int = 3) -> str:
        amount = self.amount(time, digits)
        if self.unit not in ("", "strength") or not amount[0].isdigit():
            return amount
        name = "stress" if self.words.age == "stress" else "time"
        return f"{name} {amount}" if self.loaded else f"t = {amount}"

    @property
    def typical(self) -> float:
        return self.remember(core.typical_time, self.model)

    @property
    def informed(self) -> tuple[float, float]:
        """The times that the data inform, or that hold most of a distribution's failures."""
        if self.data and self.estimator.fits:
            return self.data.sample.informed_range
        return self.ages or self.remember(core.viewing_range, self.model)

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
            raise core.CannotTell(
                "This lifetime's range cannot be drawn. Choose less extreme parameters."
            )
        return first, last

    @property
    def times(self) -> FloatArray:
        """Evenly spaced; and closer where a typed hazard has a narrow feature."""
        first, last = self.span
        times = np.linspace(first, last, POINTS + 1)[1:]
        breaks = np.array([each for each in self.model.breaks if first < each < last])
        if self.estimate or self.data or not 1 < breaks.size < POINTS / 3:
            return times
        return np.union1d(times, np.linspace(breaks[:-1], breaks[1:], 9))

    @property
    def times_code(self) -> str:
        return f"np.linspace({self.span[0]!r}, {self.span[1]!r}, {POINTS + 1})[1:]"

    def band(
        self,
        function: Callable[[core.Lifetime], FloatArray],
        *,
        pointwise: bool = False,
        draws: int | None = None,
    ) -> core.Band:
        """The function of the model, with limits that are nan if it has no uncertainty."""
        if self.estimate is None:
            values = np.asarray(self.remember(function, self.model))
            unknown = np.full_like(values, np.nan)[()]
            return core.Band(values[()], unknown, unknown, 0.0, level=self.level)
        return self.remember(
            core.band,
            self.estimate,
            function,
            level=self.level,
            simultaneous=self.simultaneous and not pointwise,
            draws=draws,
            vectorized=True,
        )

    def curve(
        self,
        label: str,
        style: Style,
        function: Callable[[core.Lifetime, FloatArray], FloatArray],
        times: FloatArray | None = None,
        draws: int | None = None,
    ) -> Curve:
        t = self.times if times is None else times
        result = self.band(lambda model: function(model, t), draws=draws)
        truth = self.true_curve(function, t)
        return Curve(label, t, result.estimate, style, result.lower, result.upper, truth=truth)

    def true_curve(
        self, function: Callable[[core.Lifetime, FloatArray], FloatArray], times: FloatArray
    ) -> Curve | None:
        if self.truth is not None:
            with suppress(core.CannotTell):
                return Curve("Truth", times, function(self.truth, times), TRUTH)
        return None

    def band_code(self, estimate: str, expression: str) -> list[str]:
        """The Python for the band of an expression in the variable that holds the estimate."""
        options = self.level_code + (", simultaneous=True" if self.simultaneous else "")
        call = f"core.band({estimate}, lambda {estimate}: {expression}{options}, vectorized=True)"
        return [f"print({call})"] if self.estimate else []

    @property
    def shading(self) -> str:
        """For the line under a chart."""
        return f"Shading is a {self.confidence} band." if self.estimate else ""

    def method(self) -> str:
        """What the reader may want to know about an estimate's curves, in Markdown."""
        return interval_method(self.estimate) if self.estimate else ""


def interval_method(estimate: core.Estimate, of: str = "Confidence intervals") -> str:
    return f"{of}: {estimate.interval_method}."


@dataclass(frozen=True, kw_only=True)
class DataSubject(Subject):
    """A subject that is estimated from one sample."""

    sample: core.Sample
    sample_code: str
    doubtful_step: float | None = None
    all_modes: "DataSubject | None" = None
    """The sample that this is one failure mode of, if it is."""

    @property
    def data(self) -> Self:
        return self

    def estimated_by(self, estimator: Estimator) -> Self:
        code, build = estimator.code.format(self.sample_code), partial(estimator.build, self.sample)
        return replace(self, estimator=estimator, code=code, build=build)

    def derived(self, method: str, *arguments: object) -> Self:
        """With the sample that one of `Sample`'s methods makes of this one."""
        sample = self.remember(getattr(self.sample, method), *arguments)
        code = f"{self.sample_code}.{method}({', '.join(map(repr, arguments))})"
        return replace(self, sample=sample, sample_code=code).estimated_by(self.estimator)

    def of_mode(self, mode: str) -> Self:
        sample, code = self.sample.modes[mode], f"{self.sample_code}.modes[{mode!r}]"
        own = replace(self, label=mode, sample=sample, sample_code=code, all_modes=self)
        return own.estimated_by(self.estimator)

    @property
    def modes(self) -> dict[str, str]:
        """Those that this sample has, by their codes in the URL."""
        rows = self.sample.mode_rows
        if rows is None:
            return {}
        present = self.remember(lambda: set(rows.places[self.sample.count > 0].tolist()))
        return {str(at + 1): label for at, label in enumerate(rows.labels) if at in present}

    @property
    def readings(self) -> Sequence[Self]:
        if (step := self.doubtful_step) is None:
            return [self]
        settled = replace(self, doubtful_step=None)
        return [self, *(settled.derived("rounded", step, w) for w in ("end", "start", "nearest"))]

    @property
    def survival_curve(self) -> core.KaplanMeier:
        return self.remember(core.kaplan_meier, self.sample)

    @property
    def ranking(self) -> core.Ranking:
        return self.remember(core.rank_fits, self.sample, level=self.level)

    @property
    def curve_or_fits(self) -> core.CurveOrFits:
        return self.remember(core.curve_or_fits, self.sample, level=self.level)

    @property
    def populations(self) -> core.Populations:
        return self.remember(core.two_populations, self.sample)

    def evidence(
        self, weight: core.Weight | None = None, *, brief: bool = True
    ) -> core.AgingEvidence:
        """In brief it has the headline and the first eight classes, all that most views need."""
        return core.agreed(
            self.remember(core.aging_evidence, each.sample, weight, level=self.level, brief=brief)
            for each in self.readings
        )

    def method(self) -> str:
        first, last = self.span
        text = (
            f"{self.estimator.label}, drawn only where the data inform it: {num(first)} to "
            f"{num(last)}."
        )
        if self.estimate is None:
            return f"{text} It gives no band; the spline does."
        set_aside = self.band(lambda model: model.hazard(last), pointwise=True).set_aside
        return sentences(
            text,
            f"Its band is {'simultaneous' if self.simultaneous else 'pointwise'}.",
            super().method(),
            ""
            if self.estimator.fits
            else "It assumes no jump in the hazard unless the data show one.",
            f"It leaves out {num(100 * set_aside, 2)}% of draws, as not integrable at 0."
            if set_aside
            else "",
        )
