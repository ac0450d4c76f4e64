"""The test of fit: how often it is wrong, and what it finds beside Anderson and Darling's own.

Each sample draws its own size and unit of time. The standard test is the textbook statistic on
complete samples, with critical values simulated for that size. Inspected samples are
set against the standard test on the same lives as exact times.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

import numpy as np
from scipy import stats

import core
from core.checks import FloatArray

from .common import in_parallel, percents, print_table, repeats

Generator = np.random.Generator
WATCHES = ("complete", "rounded", "stopped", "few failures", "staggered", "late entry", "inspected")
SIZES = (8, 15, 30, 60, 150, 500)
TRUE_LAWS: list[core.Family] = [
    core.Exponential(1),
    core.Weibull(2, 1),
    core.Lognormal(0, 0.7),
    core.Loglogistic(3, 1),
    core.Gamma(3, 1),
    core.Gompertz(0.1, 1),
]


def _early_failures(share: float, generator: Generator, size: int) -> FloatArray:
    lives = generator.weibull(3, size)
    early = max(round(share * size), 1)
    lives[:early] = generator.uniform(0.005, 0.1, early)
    return lives


Draw = Callable[[Generator, int], FloatArray]
ALTERNATIVES: dict[str, tuple[Draw, type[core.Family], int]] = {
    "Lognormal, as Weibull": (lambda g, n: g.lognormal(0, 1, n), core.Weibull, 50),
    "Weibull, as lognormal": (lambda g, n: g.weibull(2, n), core.Lognormal, 50),
    "Loglogistic, as Weibull": (lambda g, n: np.exp(g.logistic(size=n)), core.Weibull, 30),
    "Loglogistic, as lognormal": (lambda g, n: np.exp(g.logistic(size=n)), core.Lognormal, 200),
    "Gamma, as Weibull": (lambda g, n: g.gamma(5, size=n), core.Weibull, 120),
    "Uniform, as Weibull": (lambda g, n: g.random(n), core.Weibull, 25),
    "Weibull 1.5, as exponential": (lambda g, n: g.weibull(1.5, n), core.Exponential, 25),
    "Weibull 0.6, as exponential": (lambda g, n: g.weibull(0.6, n), core.Exponential, 12),
    "Two populations, as Weibull": (
        lambda g, n: g.weibull(4, n) * g.choice([1, 2], n),
        core.Weibull,
        50,
    ),
    "3% early failures, as Weibull": (partial(_early_failures, 0.03), core.Weibull, 70),
    "8% early failures, as Weibull": (partial(_early_failures, 0.08), core.Weibull, 25),
    "One early failure, as lognormal": (partial(_early_failures, 0), core.Lognormal, 10),
}


def watched(generator: Generator, law: core.Lifetime, size: int, watch: str) -> core.Sample:
    if watch == "few failures":
        size *= 20
    start = generator.uniform(0, 0.5, size) * (watch == "late entry")
    lives = law.quantile(start + (1 - start) * generator.random(size))
    if watch in ("rounded", "inspected"):
        return _coarse(lives, watch)
    shares: dict[str, float | FloatArray] = {
        "stopped": generator.uniform(0.4, 0.9),
        "few failures": generator.uniform(4, 12) / size,
        "staggered": generator.random(size),
    }
    ends = law.quantile(shares.get(watch, 1.0))
    return core.Sample(np.minimum(lives, ends), lives <= ends, entry=law.quantile(start))


def _coarse(lives: FloatArray, watch: str) -> core.Sample:
    step = np.median(lives) / (30 if watch == "rounded" else 10)
    upper = np.ceil(lives / step) * step
    if watch == "rounded":
        return core.Sample(upper - step / 2)
    return core.Sample.from_intervals(np.maximum(upper - step, 0), upper)


def false_rejections(case: tuple[core.Family, str], count: int) -> float:
    (law, watch), rejected = case, []
    generator = np.random.default_rng([1, TRUE_LAWS.index(law), WATCHES.index(watch)])
    for _ in range(count):
        sample = watched(generator, law, generator.choice(SIZES), watch)
        with suppress(core.InputError):
            rejected.append(core.goodness_of_fit(sample, type(law)).rejects())
    return float(np.mean(rejected))


def textbook_statistic(lives: FloatArray, family: type[core.Family]) -> float:
    model, lives = core.fit(core.Sample(lives), family).model, np.sort(lives)
    logs = model.log_failure_probability(lives) - model.cumulative_hazard(lives)[::-1]
    return float(-lives.size - (2 * np.arange(lives.size) + 1) @ logs / lives.size)


@cache
def critical_value(family: type[core.Family], size: int) -> float:
    """For these families the statistic's distribution depends on the size alone."""
    law = stats.lognorm(1) if family is core.Lognormal else stats.expon()
    samples = law.rvs((3000, size), random_state=np.random.default_rng(2))
    return float(np.quantile([textbook_statistic(each, family) for each in samples], 0.95))


def power(name: str, count: int) -> list[float]:
    (draw, family, size), generator, found = ALTERNATIVES[name], np.random.default_rng(3), []
    for _ in range(count):
        lives = draw(generator, size) * 10 ** generator.uniform(-3, 6)
        samples = core.Sample(lives), _coarse(lives, "inspected")
        with suppress(core.InputError):
            ours = [core.goodness_of_fit(sample, family).rejects() for sample in samples]
            found.append([textbook_statistic(lives, family) > critical_value(family, size), *ours])
    return list(np.mean(found, axis=0))


def main() -> None:
    count = repeats(__doc__, 400)
    rows = in_parallel(partial(power, count=count), ALTERNATIVES)
    print_table(
        ["Lives", "Anderson-Darling finds, %", "Ours, %", "Ours if inspected, %"],
        ([name, *percents(row)] for name, row in zip(ALTERNATIVES, rows, strict=True)),
    )
    cases = [(law, watch) for law in TRUE_LAWS for watch in WATCHES]
    shares = np.reshape(
        in_parallel(partial(false_rejections, count=count), cases), (-1, len(WATCHES))
    )
    names = [type(law).__name__ for law in TRUE_LAWS]
    print_table(
        ["False rejections, %", *WATCHES],
        [
            *([name, *percents(row)] for name, row in zip(names, shares, strict=True)),
            ["All", *percents(shares.mean(axis=0))],
        ],
    )


if __name__ == "__main__":
    main()
