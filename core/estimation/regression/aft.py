"""Accelerated failure time regression: factors stretch or shrink the whole of life."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from ...caching import cached_property
from ...checks import CannotTell, FloatArray, InputError, fraction, in_words, positive
from ...models.coordinates import Parameters
from ...models.families import Weibull
from ...models.family import Family
from ...models.standard import extreme_value
from ...numerics.logs import quiet
from ...numerics.newton import maximize
from ...samples.identify import require_rate, require_shape
from ...samples.likelihood import Likelihood
from ...samples.sample import Sample
from ..batches import widened
from ..limits import Interval, Ratio
from ..parametric.problem import LikelihoodProblem
from ..parametric.result import Fit
from .aft_likelihood import AftLikelihood
from .design import Design, UnfitFactor
from .relations import CURVED, transformed
from .result import Baseline, Regression
from .stress_limit import stress_limits

# Past either of these, importance sampling costs much and changes little.
_MOST_ROWS, _MOST_PARAMETERS = 2000, 8
_BASELINE_STEPS, _LONGEST_LOG_LIFE = 1000, 200


@dataclass(frozen=True, eq=False)
class _RegressionProblem(LikelihoodProblem):
    """The family at one row of factors. A position is a point with ln precision for precision."""

    regression: AftLikelihood
    bounded: bool
    row: FloatArray
    """With a 1 for the level."""

    @property
    def typical(self) -> np.float64:
        return np.float64(self.regression.typical)

    @property
    def nearly_normal(self) -> bool:
        large = self.sample.time.size > _MOST_ROWS or self.row.size >= _MOST_PARAMETERS
        return large or not self.bounded or self.sample.batch_rows is not None

    @property
    def interval_method(self) -> str:
        return "large-sample normal limits" if self.nearly_normal else super().interval_method

    def parameters(self, position: FloatArray) -> Parameters:
        level = self.row @ position[: self.row.size]
        return self.coordinates.parameters(self.typical, level, *position[self.row.size :])

    def logliks(self, positions: FloatArray) -> FloatArray:
        points = positions.copy()
        points[:, self.row.size :] = np.exp(points[:, self.row.size :])
        return self.regression.heights(points)

    rough_logliks = logliks

    def log_prior(self, positions: FloatArray) -> FloatArray:
        """Flat in the intercept, the coefficients and ln sigma."""
        return np.asarray(-self.row.size * positions[:, self.row.size :].sum(axis=1))


@dataclass(frozen=True, eq=False)
class _BatchedProblem(_RegressionProblem):
    """For a robust covariance, whose draws should be normal in log life and in ln sigma.

    The level is log life times the precision, so it is bent to follow that product.
    """

    peak: FloatArray

    def parameters(self, position: FloatArray) -> Parameters:
        size = self.row.size
        level, shape = self.row @ position[:size], position[size:]
        if len(shape):
            change, usual = shape[0] - self.peak[size], self.row @ self.peak[:size]
            level = (level - usual * change) * np.exp(change)
        return self.coordinates.parameters(self.typical, level, *shape)

    def log_prior(self, positions: FloatArray) -> FloatArray:
        """Flat. With a wide covariance, any other would drag the draws far from the estimate."""
        return np.zeros(len(positions))


@dataclass(frozen=True, eq=False, repr=False)
class AftFit(Regression):
    """ln T = intercept + coefficients . factors + sigma Z. Its ratios are ratios of lives.

    Attributes
    ----------
    family : type
        The distribution of life at any factors.
    sigma : float
        The scale of log life. A Weibull's shape is 1 / sigma.
    aic : float
        Akaike's criterion, by which families can be compared: lower is better.
    """

    _likelihood: AftLikelihood
    family: type[Family]

    @classmethod
    @quiet
    def of(cls, design: Design, family: type[Family]) -> "AftFit":
        coordinates = getattr(family, "coordinates", None) if isinstance(family, type) else None
        if coordinates is None or coordinates.of_log_time is None:
            raise InputError(
                "family must be the class Weibull, Lognormal, Loglogistic or Exponential, not "
                f"{family!r}."
            )
        design = design.unblocked
        if "intercept" in design.names:
            raise UnfitFactor("intercept", "has the name of the model's own constant", "Rename it.")
        sample, scaled = design.sample, coordinates.shape is not None
        method = f"The {family.__name__} regression"
        sample.require_log_time(method)
        (require_shape if scaled else require_rate)(sample, method)
        likelihood = AftLikelihood(sample, design.matrix, coordinates.of_log_time, scaled=scaled)
        maximum = maximize(likelihood, likelihood.start())
        if scaled and not abs(maximum.step[-1]) < 1e-3 * maximum.point[-1] < 1e5:
            cause = (
                f"{in_words(design.factors)} would explain every life exactly. Test more units"
                if maximum.step[-1] >= 0
                else "the share failed does not grow with age. Use the exponential"
            )
            raise CannotTell(f"{method} cannot tell how much the lives scatter: {cause}.")
        return cls(design, likelihood, maximum, family)

    def _refitted(self, design: Design) -> "AftFit":
        return AftFit.of(design, self.family)

    def _working_matrix(self) -> FloatArray:
        return self._likelihood.matrix

    def _start(self) -> FloatArray:
        return self._likelihood.start()

    def _bartlett(self, freedom: int) -> float:
        """That of the normal linear model, with the failures for its observations."""
        if not self._likelihood.scaled:
            return 1.0
        return 1 - (len(self._design.names) + 2 - freedom / 2) / self.sample.failures

    @property
    def sigma(self) -> float:
        return float(1 / self._maximum.point[-1]) if self._likelihood.scaled else 1.0

    @property
    def aic(self) -> float:
        return 2 * self._maximum.point.size - 2 * self.loglik

    @cached_property
    def _on_log_life(self) -> tuple[FloatArray, FloatArray, float]:
        """The coefficients and the intercept, their errors, and where the intercept runs off."""
        design, point, size = self._design, self._maximum.point, self._likelihood.matrix.shape[1]
        slopes = -self.sigma * np.eye(size, point.size)
        slopes[-1, : size - 1] = self.sigma * design.centre / design.scale
        values, drift = slopes @ point, float(self._endless(slopes[-1]))
        if self._likelihood.scaled:
            slopes[:, -1] = -self.sigma * values
        values[-1] += np.log(self._likelihood.typical)
        return values, self._errors(slopes), drift

    def _with_intercept(self, values: FloatArray, sign: FloatArray) -> dict[str, float]:
        intercept = float(sign[-1] * np.inf if self._on_log_life[2] else values[-1])
        return {"intercept": intercept} | self._by_name(values[:-1], sign[:-1])

    @property
    @quiet
    def coefficients(self) -> dict[str, float]:
        values, _, drift = self._on_log_life
        return self._with_intercept(values, np.append(-self._rise[: values.size - 1], drift))

    @property
    def standard_errors(self) -> dict[str, float]:
        errors = self._on_log_life[1]
        return self._with_intercept(errors, np.ones(errors.size))

    def ratio(self, name: str, level: float = 0.95, *, step: float = 1.0) -> Ratio:
        """How many times as long a life is: the time ratio, for a number over a `step` of it.

        Its limits are the likelihood ratio's, with Bartlett's correction for few failures.
        """
        return self._ratio(name, level, step, -1 if self._likelihood.scaled else None).inverted()

    def hazard_ratio(self, name: str, level: float = 0.95, *, step: float = 1.0) -> Ratio:
        """For the Weibull and the exponential, whose hazards are also proportional."""
        if self._likelihood.standard is not extreme_value:
            raise CannotTell(
                f"In the {self.family.__name__} model the hazard ratio changes with age. Use the "
                "Weibull, or fit_cox."
            )
        return self._ratio(name, level, step)

    def _baseline(self, point: FloatArray, horizon: float) -> Baseline:
        """Each step is placed so that the area under the curve is the midpoint rule's."""
        edges = horizon * np.linspace(0, 1, _BASELINE_STEPS + 1) ** 2
        logs = np.log((edges[:-1] + edges[1:]) / 2 / self._likelihood.typical)
        cumulative, columns = np.exp(point[-2] + point[-1] * logs), point.size - 2
        slopes = np.column_stack([np.zeros((logs.size, columns)), cumulative, cumulative * logs])
        steps = np.diff(cumulative, prepend=0)
        return Baseline(
            edges[:-1], steps, 0 * steps, np.diff(slopes, axis=0, prepend=0), np.zeros(columns)
        )

    @cached_property
    def _central(self) -> Fit:
        """At the mean factors, for independent units. Lifetimes at others share its posterior."""
        size = self._likelihood.matrix.shape[1]
        problem = _RegressionProblem(
            self.sample,
            Likelihood.of(self.sample),
            self.family,
            {},
            self._likelihood,
            not self._unbounded.any(),
            np.eye(size)[-1],
        )
        return self._fit_of(problem, self._plain_covariance)

    def _fit_of(self, problem: _RegressionProblem, covariance: FloatArray) -> Fit:
        size, point = problem.row.size, self._maximum.point
        position = np.append(point[:size], np.log(point[size:]))
        slopes = np.append(np.ones(size), 1 / point[size:])
        covariance = covariance * np.outer(slopes, slopes)
        return Fit(problem.build(position), self.loglik, problem, position, covariance)

    @property
    def _level_information(self) -> float:
        return float(self._maximum.information[len(self.names), len(self.names)])

    def _log_life_contrast(self, row: FloatArray) -> FloatArray:
        """Return how log life at a row moves with each parameter, up to a constant factor."""
        value = row @ self._maximum.point[: row.size]
        return np.append(row, [-self.sigma * value] * self._likelihood.scaled)

    def _covariance_at(self, row: FloatArray) -> FloatArray:
        """Return the robust covariance, widened at this row if the batches are few.

        The margin of Student's t goes on the level alone. On the shape it would skew every limit.
        """
        contrast, covariance = self._log_life_contrast(row), self._sandwich()
        allowance = self._allowance_for(contrast[:, None])
        if allowance.freedom > 0:
            plain = contrast @ self._plain_covariance @ contrast
            wanted = plain * allowance.widening() ** 2
            level = row.size - 1
            covariance[level, level] += max(wanted - contrast @ covariance @ contrast, 0)
        return covariance

    @quiet
    def at(self, /, **values: object) -> Fit:
        """The lifetime of a unit with these factors, as a fit of the family."""
        row, problem = np.append(self._design.row(values), 1), self._central.surface
        if self._endless(np.append(row, [0] * self._likelihood.scaled)):
            raise self._no_estimate()
        self._require_before_the_turn(values)
        if not abs(row @ self._maximum.point[: row.size]) * self.sigma < _LONGEST_LOG_LIFE:
            outside = " ".join(self.beyond_data(**values))
            raise CannotTell(f"These factors give a life beyond all meaning. {outside}")
        assert isinstance(problem, _RegressionProblem)
        if self._batches_bear_on_lives:
            parts = {each.name: getattr(problem, each.name) for each in fields(problem)}
            batched = _BatchedProblem(**parts | {"row": row}, peak=self._central._position)
            return self._fit_of(batched, self._covariance_at(row))
        return self._central.on(replace(problem, row=row))

    def _require_before_the_turn(self, values: Mapping[str, object]) -> None:
        """A parabola turns back in the end, and outside the data that has no meaning."""
        for term in self._design.terms:
            if term.relation != CURVED:
                continue
            value = term.number(values[term.factor])
            edge = float(np.clip(value, term.values.min(), term.values.max()))
            middle = float(np.sqrt(term.values.min() * term.values.max()))
            slopes = [
                -self._slope_change(term.factor, {**values, term.factor: each})
                @ self._maximum.point[: len(self.names)]
                for each in (value, middle)
            ]
            if value != edge and slopes[0] * slopes[1] < 0:
                raise CannotTell(
                    f'The curved relation turns back before "{term.factor}" reaches {value:g}, so '
                    f"it says nothing there. Choose a value nearer to {edge:g}."
                )

    def _change_in_log_life(self, change: FloatArray, level: float) -> Interval:
        """Return the change in log life that a change in the matrix's row makes."""
        independent = self._central.of_coordinates(
            lambda x: -x[:, : change.size] @ change / np.exp(x[:, change.size + 1 :].sum(axis=1)),
            level,
        )
        if self._clusters is None or not change.any():
            return independent
        contrast = self._log_life_contrast(np.append(change, 0))
        factor = self._allowance_for(contrast[:, None]).widening(level)
        return widened(independent, factor, log=False)

    def _slope_change(self, factor: str, values: Mapping[str, object]) -> FloatArray:
        """Return the change in the matrix's row for each unit of a stress's transformed value."""
        term = self._design.term(factor)
        if term.levels:
            raise InputError(f'"{factor}" holds labels, and so has no slope. Use its ratio.')
        value = term.number(values[factor])
        near = np.array([value - 1e-4 * (abs(value) or 1), value])
        x = transformed(term.relation or "exponential", near)[:, 0]
        below, above = (self._design.row({**values, factor: each}) for each in near)
        return np.asarray((above - below) / (x[1] - x[0]))

    @quiet
    def slope(
        self, factor: str, level: float = 0.95, *, at: Mapping[str, object] | None = None
    ) -> Interval:
        """How log life changes with a stress under its relation, `at` some or typical factors.

        For Arrhenius it is the activation energy in eV. For a power it is the exponent, and its
        negative is the slope of an S-N curve.
        """
        values = self.typical | dict(at or {})
        return self._change_in_log_life(self._slope_change(factor, values), level)

    @quiet
    def life_ratio(
        self, first: Mapping[str, object], second: Mapping[str, object], level: float = 0.95
    ) -> Ratio:
        """The life with the `first` factors over that with the `second`: an acceleration factor."""
        logs = self._change_in_log_life(self._design.row(first) - self._design.row(second), level)
        estimate, lower, upper = np.exp(logs.to_tuple()).tolist()
        return Ratio(estimate, lower, upper, level=level)

    @quiet
    def time_factors(self, /, **values: object) -> FloatArray:
        """For each row used, how many times as long it would have lasted with these factors."""
        design, moved = self._design, self._design
        for name, value in values.items():
            term = design.term(name)
            own = term.place_of(value) if term.levels else term.number(value)
            moved = moved.with_term(replace(term, values=np.full(term.values.size, own)))
        change = np.hstack([part.columns() for part in moved.parts]) - design.centre
        effects = self._maximum.point[: len(self.names)]
        return np.asarray(np.exp(-self.sigma * (change / design.scale - design.matrix) @ effects))

    @quiet
    def stress_for(
        self,
        factor: str,
        life: float,
        share: float = 0.9,
        level: float = 0.95,
        *,
        at: Mapping[str, object] | None = None,
    ) -> Interval:
        """The stress at which a `share` of units survive to a `life`: the fatigue strength.

        `at` holds the other factors, which are otherwise typical. The limits are the stresses
        at which the limits on that share's life reach it. One that the data leave open is nan.
        """
        term, failed = self._design.term(factor), 1 - fraction("share", share)
        if term.levels:
            raise InputError(f'"{factor}" holds labels, and a stress must be a number.')

        others = self.typical | dict(at or {})
        self._design.row(others)  # An impossible value is refused for what it is.

        def lives(stress: float) -> Interval:
            return self.at(**others | {factor: stress}).life(failed, level)

        return stress_limits(lives, positive("life", life), term, level)


def fit_aft(
    sample: Sample,
    family: type[Family] = Weibull,
    factors: Iterable[str] | None = None,
    *,
    reference: Mapping[str, object] | None = None,
    interactions: Iterable[Sequence[str]] | None = None,
    relations: Mapping[str, str] | None = None,
) -> AftFit:
    """Accelerated failure time regression, as R's survreg: log life is linear in the factors.

    It takes any kind of censoring, delayed entry and counts. Each unit's factors must hold for its
    whole life. Rows that lack one are left out, with a note. A model has at most 100 coefficients.

    Parameters
    ----------
    sample : Sample
        With factors.
    family : type
        Weibull, Lognormal, Loglogistic or Exponential.
    factors : list of str, optional
        Those to use. The default is all but any that the reader of a file set aside.
    reference : mapping, optional
        The baseline level of a factor, as for `fit_cox`.
    interactions : list of pairs, optional
        Pairs of factors whose product is in the model, as in [("a", "b")]. Test it as "a:b".
    relations : mapping, optional
        The physical relation of each stress, as in {"celsius": "arrhenius", "volts":
        "inverse_power"}. `fit_stress` lists them. `.at` then takes the stresses as measured, and
        an Arrhenius coefficient is the activation energy in eV.

    Returns
    -------
    AftFit

    Examples
    --------
    >>> from ...reading.preloaded import load_dataset
    >>> found = fit_aft(load_dataset("capacitor").pooled())
    >>> print(f"{found.at(celsius=150, volts=100).life(0.1).estimate:.0f}")
    2125
    """
    options = {"reference": reference, "interactions": interactions, "relations": relations}
    return AftFit.of(Design.of_default(sample, factors, **options), family)
