"""Fits from few failures: the intervals' coverage, the test of fit, and the ranking's life."""

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

import core
from core.models.family import Family

from .common import FURTHER_LAWS, REFERENCE_LAWS, holds, in_parallel, percents, print_table, repeats
from .inspections import SCHEDULES


class LifeTest(NamedTuple):
    law: core.Lifetime
    n: int
    failures: int
    stop: str
    """A "failure", a "time" (with that many expected), "staggered", or inspections."""

    def draw(self, generator: np.random.Generator) -> core.Sample:
        """With at least three failures."""
        if self.stop in SCHEDULES and self.stop != "staggered":
            return SCHEDULES[self.stop](self.law, self.n, generator)
        while True:
            lives = np.sort(self.law.quantile(generator.random(self.n)))
            ends = np.full(self.n, lives[self.failures - 1])
            if self.stop == "time":
                ends[:] = self.law.quantile(self.failures / self.n)
            elif self.stop == "staggered":
                ends = self.law.quantile(generator.random(self.n) * 2 * self.failures / self.n)
            if (lives <= ends).sum() >= 3:
                return core.Sample(np.minimum(lives, ends), lives <= ends)

    @property
    def cells(self) -> list[object]:
        law = self.law if isinstance(self.law, Family) else "A mixture"
        return [
            str(law).replace(".0,", ",").replace(".0)", ")"),
            self.n,
            self.failures or "",
            self.stop,
        ]


def coverage(test: LifeTest, count: int) -> list[float]:
    """For B10, one parameter, and B10 from a band's draws; then Wald's for B10."""
    generator, found, law = np.random.default_rng(9), [], test.law
    assert isinstance(law, Family)
    name = "sigma" if isinstance(law, core.Lognormal) else next(iter(law.parameters))
    b10 = float(law.quantile(0.1))
    for seed in range(count):
        with suppress(core.InputError):
            fit = core.fit(test.draw(generator), type(law))
            band = core.band(fit, lambda model: model.survival(b10), seed=seed, vectorized=True)
            found.append(
                [
                    holds(fit.b10, b10),
                    holds(fit.interval(name), law.parameters[name]),
                    bool(band.lower <= 0.9 <= band.upper),
                    holds(fit.life(0.1, method="wald"), b10),
                ]
            )
    return list(np.mean(found, axis=0))


def rejections(case: tuple[LifeTest, type[Family]], count: int) -> float:
    generator, pvalues = np.random.default_rng(10), []
    for seed in range(count):
        with suppress(core.InputError):
            pvalues.append(core.goodness_of_fit(case[0].draw(generator), case[1], seed=seed).pvalue)
    return float(np.mean(np.array(pvalues) <= 0.05))


def ranking_coverage(test: LifeTest, count: int) -> list[float]:
    """The ranking's B10 and median, then the top row's."""
    generator, found = np.random.default_rng(11), []
    for _ in range(count):
        ranking = core.rank_fits(test.draw(generator))
        found.append(
            [
                holds(source.life(p), test.law.quantile(p))
                for source in (ranking, ranking.fits[0])
                for p in (0.1, 0.5)
            ]
        )
    return list(np.mean(found, axis=0))


WEIBULL, LOGNORMAL = core.Weibull(2, 1), core.Lognormal(0, 1)
SMALL = [(200, 3, "failure"), (200, 3, "time"), (20, 5, "time")]
INTERVALS = [LifeTest(law, *size) for law in (WEIBULL, LOGNORMAL) for size in SMALL]
INTERVALS += [
    LifeTest(core.Weibull(0.6, 1), 4, 4, "failure"),
    LifeTest(core.Weibull(4, 1), 1500, 6, "staggered"),
    LifeTest(WEIBULL, 40, 0, "once"),
    LifeTest(core.Loglogistic(3, 1), 50, 4, "time"),
    LifeTest(core.Exponential(1), 100, 4, "time"),
]
INTERVALS += [
    LifeTest(law, *size)
    for law in (
        core.Gamma(2.5, 1),
        core.Gompertz(0.2, 1),
        core.Lomax(2, 1),
        core.Makeham(0.3, 0.1, 3),
        core.Burr(2, 3),
        core.Chen(0.4, 0.7),
    )
    for size in (SMALL[0], (30, 15, "time"))
]
FIT_TESTS = [
    (LifeTest(law, *size), type(law))
    for law, sizes in (
        (
            WEIBULL,
            [
                (10, 10, "failure"),
                (200, 5, "time"),
                (100, 40, "staggered"),
                (2000, 2000, "failure"),
            ],
        ),
        (
            LOGNORMAL,
            [(30, 30, "failure"), (300, 0, "once"), (100, 0, "every 0.25"), (300, 0, "yearly")],
        ),
        (core.Exponential(1), [(25, 12, "time")]),
        (core.Gompertz(0.2, 1), [(60, 60, "failure")]),
    )
    for size in sizes
]
FIT_TESTS += [
    (LifeTest(LOGNORMAL, 100, 100, "failure"), core.Weibull),
    (LifeTest(REFERENCE_LAWS["bathtub"], 100, 100, "failure"), core.Weibull),
]
RANKINGS = [LifeTest(law, 1000, 20, "time") for law in (WEIBULL, LOGNORMAL, core.Gompertz(0.02, 1))]
RANKINGS += [
    LifeTest(core.Lomax(0.05, 1), 1000, 20, "time"),
    LifeTest(core.Makeham(0.02, 0.001, 4), 2000, 40, "staggered"),
    LifeTest(core.Gompertz(0.1, 1), 300, 6, "failure"),
]
RANKINGS += [
    LifeTest(law, 100, 80, "time")
    for law in (core.Gamma(2.5, 1), REFERENCE_LAWS["bathtub"], FURTHER_LAWS["mixture"])
]


def main() -> None:
    count, header = repeats(__doc__, 400), ["Law", "n", "Failures", "Stopped by"]
    found = in_parallel(partial(coverage, count=count), INTERVALS)
    rows = [[*test.cells, *percents(row)] for test, row in zip(INTERVALS, found, strict=True)]
    print_table([*header, "B10", "Parameter", "Band", "Wald's B10"], rows)
    rates = percents(in_parallel(partial(rejections, count=count), FIT_TESTS))
    rows = [[*t.cells, f.__name__, rate] for (t, f), rate in zip(FIT_TESTS, rates, strict=True)]
    print_table([*header, "Family tested", "Rejected"], rows)
    found = in_parallel(partial(ranking_coverage, count=count // 4), RANKINGS)
    rows = [[*test.cells, *percents(row)] for test, row in zip(RANKINGS, found, strict=True)]
    print_table([*header, "B10", "Median", "Top row's B10", "Its median"], rows)


if __name__ == "__main__":
    main()
