"""Two populations, a share that never fails, and a threshold, on regimes drawn at random."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.random import Generator

import core

from .common import in_parallel, percents, print_table, repeats
from .scorecard.regimes import any_size, log_uniform, watched

_SINGLE: dict[str, Callable[[Generator], core.Lifetime]] = {
    "Weibull": lambda g: core.Weibull(log_uniform(g, 0.5, 8), 1),
    "Exponential": lambda g: core.Exponential(1),
    "Lognormal": lambda g: core.Lognormal(0, log_uniform(g, 0.2, 2)),
    "Loglogistic": lambda g: core.Loglogistic(log_uniform(g, 1, 6), 1),
    "Gamma": lambda g: core.Gamma(log_uniform(g, 0.5, 10), 1),
    "Gompertz": lambda g: core.Gompertz(log_uniform(g, 0.001, 1), 1),
}
_WATCHES = ("complete", "stopped", "staggered", "late entry", "inspections")


def _claimed(sample: core.Sample) -> bool:
    with suppress(core.InputError):
        return core.two_populations(sample).rejects()
    return False


def false_claims(seed: int) -> list[bool]:
    g = np.random.default_rng([seed, 1])
    return [
        _claimed(
            watched(g, law(g), any_size(g, 20, 2000), g.choice(_WATCHES), g.uniform(0.3, 0.95))
        )
        for law in _SINGLE.values()
    ]


def _held(
    fit: Callable[[], core.Fit], name: str, truth: float, p: float, life: float
) -> list[float]:
    """Whether it is fitted, and whether its own parameter and a life are covered."""
    with suppress(core.InputError):
        found = fit()
        own, lives = found.interval(name), found.life(p)
        return [1, own.lower <= truth <= own.upper, lives.lower <= life <= lives.upper]
    return [0, np.nan, np.nan]


def _weak_fifth(g: Generator) -> list[float]:
    weak = core.Weibull(log_uniform(g, 1, 3), log_uniform(g, 0.05, 0.15))
    law = core.mixture([weak, core.Weibull(log_uniform(g, 3, 6), 1)], [0.2, 0.8])
    sample = watched(g, law, 100, g.choice(_WATCHES[:3]), g.uniform(0.5, 0.95))
    b10 = float(law.quantile(0.1))
    return [_claimed(sample), *_held(lambda: core.fit_mixture(sample), "share", 0.2, 0.1, b10)]


def _limited_share(g: Generator) -> list[float]:
    part, share = core.Weibull(log_uniform(g, 0.5, 3), 1), log_uniform(g, 0.01, 0.6)
    size, end = int(any_size(g, 20, 200) / share), float(part.quantile(0.99))
    lives = part.quantile(g.random(g.binomial(size, share * 0.99)) * 0.99)
    times, counts = np.append(lives, end), np.append(np.ones(lives.size), size - lives.size)
    sample, median = core.Sample(times, times < end, count=counts), float(part.quantile(0.5))
    held = _held(
        lambda: core.fit(sample, core.Weibull, cure=True), "share", share, share / 2, median
    )
    return [_claimed(sample), *held]


def _threshold(g: Generator) -> list[float]:
    part, start = core.Weibull(log_uniform(g, 1.5, 4), 1), log_uniform(g, 0.2, 5)
    sample = core.Sample(start + part.quantile(g.random(any_size(g, 30, 500))))
    b10 = start + float(part.quantile(0.1))
    held = _held(
        lambda: core.fit(sample, core.Weibull, threshold=True), "threshold", start, 0.1, b10
    )
    return [_claimed(sample), *held]


_WRAPPED = {
    "A weak fifth among 100": _weak_fifth,
    "1% to 60% can fail": _limited_share,
    "One population, with a threshold": _threshold,
}


def limits(seed: int) -> list[list[float]]:
    return [trial(np.random.default_rng([seed, 2])) for trial in _WRAPPED.values()]


def main() -> None:
    seeds = range(repeats(__doc__, 200))
    claims = np.mean(in_parallel(false_claims, seeds), axis=0)
    print_table(["One population", *_SINGLE], [["Two are claimed", *percents(claims)]])
    found = np.nanmean(in_parallel(limits, seeds), axis=0)
    print_table(
        ["Law", "Two are claimed", "Fitted", "Share or threshold covered", "A life covered"],
        [[name, *percents(row)] for name, row in zip(_WRAPPED, found, strict=True)],
    )


if __name__ == "__main__":
    main()
