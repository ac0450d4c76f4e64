"""Laws, sizes and ways of watching, drawn at random so that there is no case to tune to."""

import numpy as np
from numpy.random import Generator

import core

WATCHES = ("complete", "stopped", "staggered", "late entry", "one look", "inspections")
SIZES = ("small", "lopsided", "large")


def log_uniform(generator: Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** generator.random())


def any_size(generator: Generator, low: int, high: int) -> int:
    return int(log_uniform(generator, low, high))


def two_sizes(generator: Generator, kind: str) -> tuple[int, int]:
    few, many = any_size(generator, 6, 20), any_size(generator, 40, 200)
    return many if kind == "large" else few, few if kind == "small" else many


def any_law(generator: Generator, tight: float = 0.5, families: int = 4) -> core.Family:
    """With the chance `tight` its scatter is small beside its mean, as that of strengths is."""
    shape = log_uniform(generator, *((6, 40) if generator.random() < tight else (0.7, 4)))
    unit = log_uniform(generator, 1e-2, 1e5)
    laws = [
        core.Weibull(shape, unit),
        core.Lognormal(np.log(unit), 1 / shape),
        core.Loglogistic(1.5 * shape, unit),
        core.Gamma(shape**2, unit / shape**2),
    ]
    return laws[int(generator.integers(families))]


def watched(
    generator: Generator, law: core.Lifetime, n: int, watch: str, share: float, ratio: float = 1
) -> core.Sample:
    """n units with `ratio` times the law's hazard, watched to about its quantile `share`."""
    failed_at_entry = generator.uniform(0, 0.5 * (watch == "late entry"), n)
    lasting = (1 - failed_at_entry) * generator.random(n) ** (1 / ratio)
    lives = law.quantile(1 - np.maximum(lasting, 1e-12))
    if watch == "complete":
        return core.Sample(lives)
    if watch == "late entry":
        return core.Sample(lives, entry=law.quantile(failed_at_entry))
    if watch in ("stopped", "staggered"):
        shares = share if watch == "stopped" else generator.uniform(0, min(2 * share, 0.999), n)
        ends = law.quantile(shares)
        return core.Sample(np.minimum(lives, ends), lives <= ends)
    looks = law.quantile(np.linspace(0, share, 2 if watch == "one look" else 6)[1:])
    place = np.searchsorted(looks, lives)
    return core.Sample.from_intervals(np.append(0, looks)[place], np.append(looks, np.inf)[place])
