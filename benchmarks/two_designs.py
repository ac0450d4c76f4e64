"""The verdict on two designs: false winners, real ones, and the interval's coverage."""

from functools import partial
from typing import NamedTuple

import numpy as np

import core

from .common import in_parallel, percents, print_table, repeats


class Group(NamedTuple):
    law: core.Lifetime
    n: int
    end: float
    """The longest that a unit is watched."""
    staggered: bool = False
    entries: tuple[float, float] = (0, 0)

    def draw(self, generator: np.random.Generator) -> core.Sample:
        entry = generator.uniform(*self.entries, self.n)
        reached = self.law.cumulative_hazard(entry) + generator.standard_exponential(self.n)
        lives = self.law.time_at_log_cumulative_hazard(np.log(reached))
        ends = entry + self.end * (1 - self.staggered * generator.random(self.n))
        return core.Sample(np.minimum(lives, ends), lives <= ends, entry=entry)


WEARING, FALLING, HUMP = core.Weibull(1.5, 1), core.Weibull(0.6, 1), core.Lognormal(0, 1)
RARE = core.Exponential(0.02)
EQUAL = {
    "4 each, complete": (Group(WEARING, 4, 99), Group(WEARING, 4, 99)),
    "10 each, complete": (Group(HUMP, 10, 999), Group(HUMP, 10, 999)),
    "25 each, staggered": (Group(WEARING, 25, 3, True), Group(WEARING, 25, 3, True)),
    "500 each, staggered": (Group(FALLING, 500, 1, True), Group(FALLING, 500, 1, True)),
    "5 against 200, complete": (Group(FALLING, 5, 999), Group(FALLING, 200, 999)),
    "10 against 200, staggered": (Group(WEARING, 10, 2, True), Group(WEARING, 200, 2, True)),
    "20 against 1,000, 2% fail": (Group(RARE, 20, 1), Group(RARE, 1000, 1)),
    "100 against 2,000, 1% fail": (Group(RARE, 100, 1, True), Group(RARE, 2000, 1, True)),
    "Unequal censoring": (Group(WEARING, 60, 0.4, True), Group(WEARING, 60, 4, True)),
    "One enters late": (Group(WEARING, 60, 2, False, (0, 1)), Group(WEARING, 60, 2)),
    "Both enter late": (Group(FALLING, 50, 2, True, (0, 1)), Group(FALLING, 200, 2, True, (0, 2))),
    "Few enter late": (Group(HUMP, 12, 3, False, (0.2, 1.5)), Group(HUMP, 100, 3, False, (0, 0.5))),
    "Short windows": (
        Group(WEARING, 150, 0.3, False, (0, 2)),
        Group(WEARING, 150, 0.3, False, (0, 2)),
    ),
}
UNEQUAL = {
    "1 against 19 of 200": (
        Group(core.Exponential(0.005), 200, 1),
        Group(core.Exponential(0.1), 200, 1),
    ),
    "The same, staggered": (
        Group(core.Weibull(2, 8.2), 200, 1, True),
        Group(core.Weibull(2, 1.78), 200, 1, True),
    ),
    "0 against 47 of 1,000": (
        Group(core.Exponential(1e-6), 1000, 1, True),
        Group(core.Exponential(0.097), 1000, 1, True),
    ),
    "Twice the life, 20 each": (Group(core.Weibull(1.5, 2), 20, 3), Group(WEARING, 20, 3)),
}


def verdicts(pair: tuple[Group, Group], count: int) -> list[float]:
    """How often a winner is named, and how often the interval holds the true difference."""
    generator, found = np.random.default_rng(8), []
    for _ in range(count):
        result = core.compare_samples(*(group.draw(generator) for group in pair))
        covered = True
        if result.difference:
            times = np.linspace(result.start, result.horizon, 500)
            first, second = (g.law.survival(times) / g.law.survival(result.start) for g in pair)
            truth = np.trapezoid(first - second, times)
            covered = bool(result.difference.lower <= truth <= result.difference.upper)
        found.append([result.winner is not None, covered])
    return list(np.mean(found, axis=0))


def main() -> None:
    study = partial(verdicts, count=repeats(__doc__, 1000))
    for title, cases in (("Equal lifetimes", EQUAL), ("Unequal lifetimes", UNEQUAL)):
        found = in_parallel(study, cases.values())
        rows = [[name, *percents(rates)] for name, rates in zip(cases, found, strict=True)]
        print_table([title, "Winner named, %", "Interval covers, %"], rows)


if __name__ == "__main__":
    main()
