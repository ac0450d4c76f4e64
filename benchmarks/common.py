"""What the studies share: the laws, the censoring, and a table printer."""

import argparse
import multiprocessing
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from scipy import optimize

import core

T = TypeVar("T")
R = TypeVar("R")

# The six laws behind reference/samples.csv.gz, under its names.
REFERENCE_LAWS: dict[str, core.Lifetime] = {
    "exponential": core.Exponential(1),
    "weibull2": core.Weibull(2, 1),
    "weibull0.7": core.Weibull(0.7, 1),
    "lognormal": core.Lognormal(0, 0.7),
    "gompertz": core.Gompertz(0.25, 1.2),
    "bathtub": core.AdditiveWeibull(0.5, 0.5, 0.2, 4),
}
FURTHER_LAWS: dict[str, core.Lifetime] = {
    "gamma": core.Gamma(2.5, 1),
    "lomax": core.Lomax(2, 1),
    "loglogistic": core.Loglogistic(2.5, 1),
    "makeham": core.Makeham(0.3, 0.1, 3),
    "chen": core.Chen(0.4, 0.7),
    "mixture": core.mixture([core.Weibull(0.9, 0.6), core.Weibull(3, 2)], [0.3, 0.7]),
}
SHARES = np.linspace(0.05, 0.85, 50)


def samples(
    law: core.Lifetime, n: int, count: int, *, censored: float, seed: int
) -> Iterator[core.Sample]:
    """Samples with uniform censoring, set so that the given share is censored on average."""
    generator = np.random.default_rng(seed)
    limit = np.inf
    if censored:
        lives = law.quantile((np.arange(2000) + 0.5) / 2000)
        limit = optimize.brentq(lambda c: np.minimum(lives / c, 1).mean() - censored, 1e-6, 1e6)
    for _ in range(count):
        lives, ends = law.quantile(generator.random(n)), limit * (1 - generator.random(n))
        yield core.Sample(np.minimum(lives, ends), lives <= ends)


def repeats(description: str | None, default: int) -> int:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--samples", type=int, default=default, help="samples for each row")
    return int(parser.parse_args().samples)


def in_parallel(function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    with multiprocessing.get_context("spawn").Pool() as pool:
        return pool.map(function, items, chunksize=1)


def percents(shares: Iterable[float]) -> list[str]:
    return [f"{100 * share:.1f}" for share in shares]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print()


def holds(interval: Any, truth: Any) -> bool:
    """A limit that is nan is open, and excludes nothing."""
    return not (interval.lower > truth or interval.upper < truth)
