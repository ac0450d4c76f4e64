"""The fitter on families that it has never seen."""

import ast
import math
from dataclasses import dataclass, make_dataclass
from functools import cache
from typing import ClassVar

import numpy as np
import pytest
from scipy import optimize, stats

import core
from tests.support import R_SETS, ROOT, limits_of, rescaled

FANS, TURBINES = (core.load_dataset(name).pooled() for name in ("genfan", "turbine"))


@dataclass(frozen=True)
class PowerLaw(core.Family):
    """A Weibull with no scale to its name, and no closed form but the hazard."""

    a: float
    b: float

    def _log_hazard(self, t):
        return np.log(self.a * self.b) + (self.b - 1) * np.log(t)


@dataclass(frozen=True)
class Cured(core.Family):
    share: float
    log_rate: float
    parameter_bounds: ClassVar = {"share": (0, 1), "log_rate": (-np.inf, np.inf)}
    starting_values: ClassVar = {"share": 0.3}

    def _log_cumulative_hazard(self, t):
        return np.log(-np.log1p(self.share * np.expm1(-np.exp(self.log_rate) * t)))

    def _log_hazard(self, t):
        density = np.log(self.share) + self.log_rate - np.exp(self.log_rate) * t
        return density + np.exp(self._log_cumulative_hazard(t))


@cache
def in_hours():
    return limits_of(core.fit(FANS, PowerLaw).b10)


@pytest.mark.slow
@pytest.mark.parametrize(
    "unit", [1, *(pytest.param(u, marks=pytest.mark.slow) for u in (1e-9, 1e9))]
)
def test_a_family_with_only_a_hazard_gets_the_weibull_of_r_in_any_unit(unit):
    from_r, sample = R_SETS["genfan"]["all"]["weibull"], rescaled(FANS, unit)
    found = core.fit(sample, PowerLaw)
    scale = found.model.a ** (-1 / found.model.b) / unit
    assert (found.model.b, scale) == pytest.approx((from_r["shape"], from_r["scale"]), rel=1e-5)
    wald = core.fit(sample, core.Weibull).life(0.1, method="wald")
    assert limits_of(found.life(0.1, method="wald")) == pytest.approx(limits_of(wald), rel=1e-3)
    assert limits_of(found.b10) == pytest.approx(
        limits_of(core.fit(sample, core.Weibull).b10), rel=0.2
    )
    assert limits_of(found.b10) == pytest.approx(
        {k: unit * v for k, v in in_hours().items()}, rel=1e-4
    )


def test_it_takes_intervals_a_fixed_parameter_and_a_place_in_a_ranking():
    held = core.fit(TURBINES, PowerLaw, fixed={"b": 2})
    assert held.loglik == pytest.approx(core.fit(TURBINES, core.Weibull, fixed={"shape": 2}).loglik)
    own, named = core.rank_fits(TURBINES, [PowerLaw, core.Weibull]).fits
    assert own.aic == pytest.approx(named.aic)


def test_declared_bounds_hold_and_the_maximum_is_scipys():
    times = np.append(5000 * stats.expon.ppf(np.arange(0.5, 40) / 40), 30_000)
    sample = core.Sample(times, times < 30_000, count=[*[1] * 40, 160])

    def minus_loglik(x):
        share, scale = x[0], 1e4 * x[1]
        failed = np.log(share * stats.expon.pdf(times[:-1], scale=scale)).sum()
        return -failed - 160 * np.log(1 - share * stats.expon.cdf(30_000, scale=scale))

    best = optimize.minimize(minus_loglik, [0.2, 0.5], method="Nelder-Mead", tol=1e-10)
    found = core.fit(sample, Cured)
    assert (found.loglik, found.model.share) == pytest.approx((-best.fun, best.x[0]), rel=1e-6)
    exact = stats.binomtest(40, 200).proportion_ci(method="wilson")
    assert (found.interval("share").lower, found.interval("share").upper) == pytest.approx(
        exact, abs=0.01
    )
    with pytest.raises(core.InputError, match="share must be less than 1"):
        Cured(1.5, 0)


def test_a_dozen_rates_get_their_closed_forms_and_gamma_limits():
    edges, names = 100.0 * np.arange(12), [f"rate{each}" for each in range(12)]

    def spent(t):
        return np.diff(np.minimum(np.append(edges, np.inf)[:, None], t), axis=0)

    def rates(self):
        return np.concatenate([np.atleast_1d(getattr(self, name)) for name in names], axis=-1)

    methods = {
        "_log_hazard": lambda self, t: np.log(rates(self)[..., np.searchsorted(edges, t) - 1]),
        "_log_cumulative_hazard": lambda self, t: np.log(rates(self) @ spent(t)),
    }
    steps = make_dataclass("Steps", names, bases=(core.Family,), namespace=methods, frozen=True)
    lives = core.Weibull(1.3, 800).random_times(600)
    failures, exposure = np.bincount(np.searchsorted(edges, lives) - 1), spent(lives).sum(axis=1)
    found = core.fit(core.Sample(lives), steps)
    assert list(found.parameters.values()) == pytest.approx(failures / exposure, rel=1e-5)
    limits = stats.gamma.interval(0.95, failures[5], scale=1 / exposure[5])
    assert (found.interval("rate5").lower, found.interval("rate5").upper) == pytest.approx(
        limits, rel=0.03
    )


def test_a_declared_prior_moves_the_limits_and_not_the_estimate():
    @dataclass(frozen=True)
    class Sceptical(PowerLaw):
        def log_prior(self):
            return -((np.log(self.b) / 0.05) ** 2) / 2

    flat, sceptical = (core.fit(FANS, family).interval("b") for family in (PowerLaw, Sceptical))
    assert sceptical.estimate == pytest.approx(flat.estimate)
    assert flat.lower < 0.7 < 0.88 < sceptical.lower < sceptical.upper < 1.13 < flat.upper


@dataclass(frozen=True)
class Scalar(core.Family):
    rate: float

    def _log_hazard(self, t):
        return math.log(self.rate) + 0 * t


@dataclass(frozen=True)
class Redundant(core.Family):
    a: float
    b: float

    def _log_hazard(self, t):
        return np.log(self.a * self.b) + 0 * t


@pytest.mark.parametrize(
    ("family", "words"),
    [(Scalar, "NumPy"), (Redundant, "least settled"), (core.Uniform, "support"), (int, "class")],
)
def test_what_cannot_be_fitted_is_told_why(family, words):
    with pytest.raises(core.InputError, match=words):
        core.fit(FANS, family)


def test_the_fitter_imports_no_family():
    for path in (ROOT / "core/estimation/parametric").glob("*.py"):
        imports = [
            n for n in ast.parse(path.read_text("utf-8")).body if isinstance(n, ast.ImportFrom)
        ]
        named = [a.name for n in imports if n.module.endswith("families") for a in n.names]
        assert named == (["Weibull"] if path.stem == "stress" else []), "its default argument"


@dataclass(frozen=True)
class Wrapped(core.Family):
    shape: float
    scale: float

    def _log_hazard(self, t):
        return core.Weibull(self.shape, self.scale).log_hazard(t)

    def _log_cumulative_hazard(self, t):
        return core.Weibull(self.shape, self.scale).log_cumulative_hazard(t)


def test_three_failures_get_nearly_lawless_limits():
    sample = core.Sample([310, 720, 900, 1000], [1, 1, 1, 0], count=[1, 1, 1, 197])
    own, named = (core.fit(sample, family) for family in (Wrapped, core.Weibull))
    assert own.b10.lower == pytest.approx(named.b10.lower, rel=0.03)
    assert named.life(0.1, 0.85).upper < own.b10.upper < named.life(0.1, 0.96).upper
    assert "Lawless" in named.interval_method
    assert "Lawless" not in own.interval_method


def test_a_life_that_is_never_reached_is_infinite():
    times = np.append(stats.expon.ppf(np.arange(0.5, 40) / 40), 30)
    found = core.fit(core.Sample(times, times < 30, count=[*[1] * 40, 160]), Cured)
    assert found.model.never_fails == pytest.approx(0.8)
    assert (found.median.estimate, found.mean_life().estimate) == (np.inf, np.inf)


@dataclass(frozen=True)
class Truncated(core.Family):
    mu: float
    sigma: float
    parameter_bounds: ClassVar = {"mu": (-np.inf, np.inf)}

    def _log_hazard(self, t):
        return stats.norm.logpdf(t, self.mu, self.sigma) - stats.norm.logsf(t, self.mu, self.sigma)

    def _log_cumulative_hazard(self, t):
        return np.log(
            stats.norm.logsf(0, self.mu, self.sigma) - stats.norm.logsf(t, self.mu, self.sigma)
        )


@pytest.mark.parametrize("unit", [1e-9, 1000, 1e9])
def test_a_parameter_that_is_a_time_and_may_be_negative_fits_in_any_unit(unit):
    lives = unit * stats.norm.ppf(np.arange(0.5, 30) / 30, 10, 1)
    free = core.fit(core.Sample(lives), Truncated).model
    held = core.fit(core.Sample(lives), Truncated, fixed={"sigma": unit}).model
    assert np.array([free.mu, free.sigma, held.mu]) / unit == pytest.approx(
        [10, lives.std() / unit, 10]
    )


def test_a_maximum_may_lie_on_a_bound_that_is_allowed():
    @dataclass(frozen=True)
    class Linear(core.Family):
        a: float
        b: float
        parameter_bounds: ClassVar = {"a": core.Bounds(zero=True)}

        def _log_hazard(self, t):
            return np.log(self.a + self.b * t)

    lives = core.Weibull(3, 50).quantile(np.arange(0.5, 20) / 20)
    found = core.fit(core.Sample(lives), Linear).model
    assert (found.a, found.b) == pytest.approx((0, 40 / (lives**2).sum()), abs=1e-9)


def test_a_new_hazard_drops_the_parents_closed_forms():
    @dataclass(frozen=True)
    class Plus(core.Weibull):
        extra: float

        def _log_hazard(self, t):
            return np.logaddexp(super()._log_hazard(t), np.log(self.extra))

    assert Plus(2, 1, 5).cumulative_hazard(1) == pytest.approx(6)


def test_a_subclass_may_still_bring_its_own_checks():
    @dataclass(frozen=True)
    class Signed(PowerLaw):
        _checks: ClassVar = {"a": lambda name, value: float(value)}

    assert Signed(-1, 1).a == -1


@pytest.mark.parametrize(
    ("declared", "words"),
    [
        ({"parameter_bounds": {"c": (0, 1)}}, "dict by a, b"),
        ({"starting_values": [1, 2]}, "dict by a, b"),
        ({"parameter_bounds": {"a": (0, None)}}, "np.inf"),
        ({"parameter_bounds": {"a": (2, 1)}}, "rising order"),
        ({"starting_values": {"a": -1}}, "starting value"),
        ({"_log_cumulative_hazard": lambda self, t: np.log(2 * self.a * t**self.b)}, "integral"),
    ],
)
def test_a_slip_in_a_declaration_is_named(declared, words):
    with pytest.raises(core.InputError, match=words):
        core.fit(FANS, type("Slip", (PowerLaw,), declared))
