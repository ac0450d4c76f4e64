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
from tests.support import R_SETS, ROOT, rescaled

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
    return vars(core.fit(FANS, PowerLaw).b10)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_a_family_with_only_a_hazard_gets_the_weibull_of_r_in_any_unit(unit):
    from_r, sample = R_SETS["genfan"]["all"]["weibull"], rescaled(FANS, unit)
    found = core.fit(sample, PowerLaw)
    scale = found.model.a ** (-1 / found.model.b) / unit
    assert (found.model.b, scale) == pytest.approx((from_r["shape"], from_r["scale"]), rel=1e-5)
    wald = core.fit(sample, core.Weibull).life(0.1, method="wald")
    assert vars(found.life(0.1, method="wald")) == pytest.approx(vars(wald), rel=1e-3)
    assert vars(found.b10) == pytest.approx(vars(core.fit(sample, core.Weibull).b10), rel=0.2)
    assert vars(found.b10) == pytest.approx({k: unit * v for k, v in in_hours().items()}, rel=1e-4)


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
    [(Scalar, "NumPy"), (Redundant, "no clear maximum"), (core.Uniform, "support"), (int, "class")],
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
