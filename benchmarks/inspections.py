"""Inspection data: the bands' coverage, the tests' size and power, and false winners."""

from collections.abc import Callable
from functools import partial

import numpy as np

import core
from core.checks import FloatArray
from core.inference.aging.aging_tests import AgingTests

from .common import FURTHER_LAWS, REFERENCE_LAWS, in_parallel, percents, print_table, repeats

LAWS = REFERENCE_LAWS | FURTHER_LAWS
LAWS |= {
    "weibull1.6": core.Weibull(1.6, 1),
    "early spike": core.mixture([core.Weibull(1, 0.02), core.Weibull(2, 1)], [0.15, 0.85]),
}
Schedule = Callable[[core.Lifetime, int, np.random.Generator], core.Sample]


def _periodic(
    lives: FloatArray, step: float, ages: FloatArray | float, first: FloatArray | float = 0.0
) -> core.Sample:
    upper = first + np.ceil((lives - first) / step) * step
    last = first + np.floor((ages - first) / step + 1e-9) * step
    failed = lives <= last
    return core.Sample.from_intervals(
        np.where(failed, upper - step, last).clip(0).round(12), np.where(failed, upper, np.inf)
    )


def every(step: float, law: core.Lifetime, n: int, generator: np.random.Generator) -> core.Sample:
    """At multiples of a step, in mean lives, until nine in ten have failed."""
    step *= float(core.mean_life(law))
    return _periodic(law.quantile(generator.random(n)), step, law.quantile(0.9) + step)


def staggered(law: core.Lifetime, n: int, generator: np.random.Generator) -> core.Sample:
    """Every 0.3 of the mean life, each unit from a start of its own."""
    step = 0.3 * float(core.mean_life(law))
    lives, first = law.quantile(generator.random(n)), step * generator.random(n)
    return _periodic(lives, step, law.quantile(0.9) + step, first)


def yearly(law: core.Lifetime, n: int, generator: np.random.Generator) -> core.Sample:
    """Units aged 1 to 10 years, by when 40% have failed."""
    year = float(law.quantile(0.4)) / 10
    return _periodic(
        law.quantile(generator.random(n)), year, year * generator.integers(1, 11, n).astype(float)
    )


def once(law: core.Lifetime, n: int, generator: np.random.Generator) -> core.Sample:
    lives, looks = law.quantile(generator.random(n)), law.quantile(0.95) * generator.random(n)
    failed = lives <= looks
    return core.Sample.from_intervals(np.where(failed, 0, looks), np.where(failed, looks, np.inf))


def exact(law: core.Lifetime, n: int, generator: np.random.Generator) -> core.Sample:
    lives, end = law.quantile(generator.random(n)), law.quantile(0.9)
    return core.Sample(np.minimum(lives, end), lives <= end)


SCHEDULES: dict[str, Schedule] = {"yearly": yearly, "once": once, "staggered": staggered}
SCHEDULES |= {f"every {step}": partial(every, step) for step in (0.05, 0.25, 0.335, 0.6)}
SCHEDULES["exact"] = exact


def coverage(case: tuple[str, int, str], count: int) -> list[float]:
    """Of the spline's hazard band and of Turnbull's limits, over the ages that the data inform."""
    (schedule, n, name), generator, covered = case, np.random.default_rng(5), []
    law = LAWS[name]
    for seed in range(count):
        sample = SCHEDULES[schedule](law, n, generator)
        times = np.linspace(*sample.informed_range, 25)
        band = core.band(
            core.spline_hazard(sample),
            partial(core.Lifetime.hazard, t=times),
            seed=seed,
            vectorized=True,
        )
        lower, upper = core.kaplan_meier(sample).interval(times)
        hazard, survival = law.hazard(times), law.survival(times)
        covered.append(
            [
                (band.lower <= hazard) & (hazard <= band.upper),
                (lower <= survival) & (survival <= upper),
            ]
        )
    return list(np.mean(covered, axis=(0, 2)))


def rejections(case: tuple[str, int, str], count: int) -> list[float]:
    (schedule, n, name), generator, pvalues = case, np.random.default_rng(6), []
    for _ in range(count):
        tests = AgingTests(SCHEDULES[schedule](LAWS[name], n, generator), 0)
        pvalues.append([tests.run(each).pvalue for each in ("IFR", "DFR", "IFRR", "DFRR")])
    return list((np.array(pvalues) <= 0.05).mean(axis=0))


def winners(case: tuple[str, str, int, str, str], count: int) -> list[float]:
    (first, second, n, *names), generator, found = case, np.random.default_rng(7), []
    for _ in range(count):
        a, b = (
            SCHEDULES[s](LAWS[name], n, generator)
            for s, name in zip((first, second), names, strict=True)
        )
        verdict = core.compare_samples(a, b)
        found.append(
            [verdict.winner is not None, verdict.crossing, core.logrank(a, b).pvalue <= 0.05]
        )
    return list(np.mean(found, axis=0))


def print_coverage(count: int) -> None:
    designs = [("yearly", 1000), ("every 0.25", 100), ("every 0.25", 2000), ("once", 400)]
    laws, rows = list(REFERENCE_LAWS | FURTHER_LAWS), []
    for design in designs:
        found = np.array(
            in_parallel(partial(coverage, count=count), [(*design, law) for law in laws])
        )
        rows.append([*design, *percents(np.column_stack([found.mean(0), found.min(0)]).ravel())])
    header = ["Hazard, mean", "Lowest law", "Survival, mean", "Lowest law"]
    print_table(["Inspections", "n", *header], rows)


def print_tests(count: int) -> None:
    cases = [(f"every {step}", n, "exponential") for step in (0.05, 0.25) for n in (100, 5000)]
    cases += [("yearly", 100, "exponential"), ("yearly", 1000, "exponential")]
    cases += [
        ("once", 100, "exponential"),
        ("once", 400, "weibull2"),
        ("staggered", 100, "weibull0.7"),
    ]
    cases += [("every 0.25", 5000, "weibull2"), ("every 0.335", 100, "weibull1.6")]
    found = in_parallel(partial(rejections, count=count), cases)
    rows = [[*case, *percents(rates)] for case, rates in zip(cases, found, strict=True)]
    print_table(["Inspections", "n", "Law", "IFR", "DFR", "IFRR", "DFRR"], rows)


def print_winners(count: int) -> None:
    cases = [
        ("every 0.05", "every 0.6", 100, "weibull2", "weibull2"),
        ("every 0.05", "every 0.6", 2000, "weibull0.7", "weibull0.7"),
        ("every 0.25", "every 0.335", 300, "lognormal", "lognormal"),
        ("exact", "every 0.6", 2000, "early spike", "early spike"),
        ("exact", "once", 200, "exponential", "exponential"),
        ("staggered", "every 0.25", 40, "bathtub", "bathtub"),
        ("every 0.05", "every 0.6", 100, "weibull2", "lognormal"),
    ]
    found = in_parallel(partial(winners, count=count), cases)
    rows = [[*case, *percents(rates)] for case, rates in zip(cases, found, strict=True)]
    header = ["First", "Second", "n each", "First law", "Second law"]
    print_table([*header, "Winner", "Crossing", "Log-rank"], rows)


def main() -> None:
    count = repeats(__doc__, 400)
    print_tests(count)
    print_winners(count // 2)
    print_coverage(count // 20)


if __name__ == "__main__":
    main()
