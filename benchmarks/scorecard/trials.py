"""Each trial draws a regime. It returns one figure, or ours and then the standard method's."""

import numpy as np
from numpy.random import Generator
from scipy import special

import core
from core.checks import FloatArray

from ..common import holds
from . import p_spline
from .regimes import SIZES, any_law, any_size, log_uniform, two_sizes, watched

Both = tuple[float, float]


def false_winner(generator: Generator, watches: list[str], kinds: list[str]) -> bool:
    law, watch = any_law(generator), str(generator.choice(watches))
    shares = np.full(2, generator.uniform(0.3, 0.9))
    if watch != "one look":
        shares[generator.integers(2)] *= generator.uniform(0.4, 1)
    sizes = two_sizes(generator, str(generator.choice(kinds)))
    a, b = (watched(generator, law, n, watch, s) for n, s in zip(sizes, shares, strict=True))
    return core.compare_samples(a, b).winner is not None


def winner_found(generator: Generator, watch: str, kinds: list[str], tight: float) -> Both:
    """The hazard ratio is one that the log-rank test finds about two times in three."""
    law, share = any_law(generator, tight), generator.uniform(0.4, 0.9)
    n, m = generator.permutation(two_sizes(generator, str(generator.choice(kinds))))
    failing = 1 if watch in ("complete", "late entry") else share
    ratio = np.exp(2.6 * np.sqrt((1 / n + 1 / m) / failing))
    a, b = watched(generator, law, n, watch, share), watched(generator, law, m, watch, share, ratio)
    return core.compare_samples(a, b).winner == 0, core.logrank(a, b).pvalue < 0.05


def shorter_mean_named(generator: Generator) -> bool:
    """The curves cross, and the scattered design has the longer mean life."""
    shapes = generator.uniform([3, 0.7], [6, 1.1])
    scales = np.array([1, generator.uniform(1.15, 1.5)]) / special.gamma(1 + 1 / shapes)
    parts = zip(shapes, scales, two_sizes(generator, "lopsided"), strict=True)
    found = core.compare_samples(*(core.Sample(s * generator.weibull(k, n)) for k, s, n in parts))
    return found.winner == 0 and not found.crossing


def size_holds(generator: Generator, size: str) -> bool:
    """Under proportional hazards, where the truth of "trend" is that there is none."""
    law, share = any_law(generator), generator.uniform(0.4, 0.9)
    watch = str(generator.choice(["complete", "stopped", "staggered"]))
    ratio, (n, m) = log_uniform(generator, 0.3, 3), two_sizes(generator, generator.choice(SIZES))
    a, b = watched(generator, law, n, watch, share, ratio), watched(generator, law, m, watch, share)
    found = core.compare_samples(a, b)
    if size == "trend":
        return found.ages_faster is None
    if getattr(found, size) is None:
        return True
    ages = np.linspace(0, found.horizon, 3000)
    failed = found.life_ratio.share if found.life_ratio else 0.5
    truths = {
        "hazard_ratio": ratio,
        "difference": np.trapezoid(law.survival(ages) ** ratio - law.survival(ages), ages),
        "life_ratio": law.quantile(1 - (1 - failed) ** (1 / ratio)) / law.quantile(failed),
    }
    return holds(getattr(found, size), np.asarray(truths[size]))


def gap_found(generator: Generator, newcomer: bool) -> Both:
    law, n = any_law(generator), any_size(generator, 20, 50)
    ratios = {"best": 1, "middle": 1.8, "worst": 3.2}
    groups = {name: watched(generator, law, n, "complete", 1, r) for name, r in ratios.items()}
    standard = core.logrank(groups["best"], groups["worst"]).pvalue < 0.05 / 3
    if newcomer:
        groups["new"] = watched(generator, law, 10, "stopped", 0.05)
    return "worst" in core.rank_groups(groups).outlasts("best"), standard


def curve_holds(generator: Generator, p: float) -> bool:
    law, watch = any_law(generator), str(generator.choice(["complete", "staggered"]))
    sample = watched(generator, law, any_size(generator, 8, 100), watch, 0.7)
    return holds(core.kaplan_meier(sample).life(p), law.quantile(p))


def fit_holds(generator: Generator, watch: str) -> bool:
    law, p = any_law(generator, 0.3, families=2), float(generator.choice([0.1, 0.5]))
    sample = watched(
        generator, law, any_size(generator, 12, 120), watch, generator.uniform(0.4, 0.9)
    )
    return holds(core.fit(sample, type(law)).life(p), law.quantile(p))


def _bands(generator: Generator, curve: str, sizes: tuple[int, int]) -> list[FloatArray]:
    """On the log scale: the truth, our limits, and the P-spline's."""
    law, shares = any_law(generator, tight=0), np.linspace(0.1, 0.8, 15)
    sample = watched(generator, law, any_size(generator, *sizes), "staggered", 0.8)
    t, earlier = law.quantile(shares), law.quantile(shares / 2) if curve == "ratio" else None

    def values(model: core.Lifetime) -> FloatArray:
        return model.hazard(t) / (1 if earlier is None else model.hazard(earlier))

    ours = core.band(core.spline_hazard(sample), values, vectorized=True)
    standard = p_spline.log_limits(sample, t, earlier)
    return [np.log(values(law)), np.log([ours.lower, ours.upper]), standard]


def band_holds(generator: Generator, curve: str, sizes: tuple[int, int]) -> float:
    truth, (lower, upper), _ = _bands(generator, curve, sizes)
    return float(np.mean((lower <= truth) & (truth <= upper)))


def band_score(generator: Generator, curve: str, sizes: tuple[int, int]) -> Both:
    """Gneiting and Raftery's interval score: the width, plus 40 times the distance of a miss."""
    truth, *bands = _bands(generator, curve, sizes)
    ours, standard = (
        float(np.mean(upper - lower + 40 * np.abs(truth - truth.clip(lower, upper))))
        for lower, upper in bands
    )
    return ours, standard


def jump_holds(generator: Generator, sizes: tuple[int, int]) -> float:
    age = -np.log1p(-generator.uniform(0.3, 0.6))
    after = log_uniform(generator, 2, 4) ** generator.choice([-1, 1])

    def time_at(cumulative: FloatArray) -> FloatArray:
        return np.where(cumulative < age, cumulative, age + (cumulative - age) / after)

    t = time_at(-np.log1p(-np.linspace(0.05, 0.85, 40)))
    sample = core.Sample(time_at(generator.standard_exponential(any_size(generator, *sizes))))
    found = core.band(core.spline_hazard(sample), lambda model: model.hazard(t), vectorized=True)
    truth = np.where(t < age, 1, after)
    return float(np.mean((found.lower <= truth) & (truth <= found.upper)))


def _has_trend(sample: core.Sample) -> bool:
    return core.aging_evidence(sample, brief=True).trend is not None


def false_trend_in_cycles(generator: Generator) -> bool:
    risk, n = log_uniform(generator, 0.05, 0.4), any_size(generator, 100, 2000)
    return _has_trend(core.Sample(generator.geometric(risk, n)))


def false_trend_in_a_mode(generator: Generator) -> bool:
    n, step = any_size(generator, 100, 2000), generator.uniform(0.1, 0.3)
    steady, wearing = generator.exponential(size=n), generator.weibull(generator.uniform(2, 4), n)
    look, mode = np.ceil(np.minimum(steady, wearing) / step), np.where(steady < wearing, "a", "b")
    return _has_trend(
        core.Sample.from_intervals(step * (look - 1), step * look, mode=mode).modes["a"]
    )


def wear_found(generator: Generator) -> Both:
    n = any_size(generator, 10, 60)
    sample = core.Sample(generator.weibull(np.exp(2 / np.sqrt(n)), n))
    return _has_trend(sample), core.fit(sample, core.Weibull).interval("shape").lower > 1


def forecast_holds(generator: Generator, defective: bool) -> bool:
    n = any_size(generator, 500, 5000)
    share = log_uniform(generator, 0.03, 0.3) if defective else 1
    scale = generator.uniform(0.4, 0.7) if defective else log_uniform(generator, 2, 6)
    lives = scale * generator.weibull(generator.uniform(1, 2), n)
    lives[generator.random(n) >= share] = np.inf
    ages = np.ones(n) if generator.random() < 0.5 else generator.integers(1, 25, n) / 24
    period, working = generator.uniform(0.25, 1), lives > ages
    estimate = core.spline_hazard(core.Sample(np.minimum(lives, ages), ~working))
    found = core.forecast_failures(estimate, ages[working], period)
    return holds(found, float(np.sum(working & (lives <= ages + period))))


def replacement_pays(generator: Generator, shapes: tuple[float, float]) -> Both | bool:
    law, n = core.Weibull(generator.uniform(*shapes), 1), any_size(generator, 60, 600)
    sample = watched(generator, law, n, "stopped", generator.uniform(0.3, 0.7))
    ours = core.best_replacement(core.spline_hazard(sample), 1, 10).pays
    if law.shape <= 1:
        return ours
    return ours, core.best_replacement(core.fit(sample, core.Weibull), 1, 10).pays
