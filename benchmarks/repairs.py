"""Repairs: how often limits cover and tests err, in fleets whose systems differ; and speed."""

import timeit
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

import core

from .common import in_parallel, percents, print_table, repeats

Random = np.random.Generator
_AGE, _AHEAD = 0.8, 0.3


class Regime(NamedTuple):
    systems: int
    repairs: float
    """That a system expects by age 1. Each is watched to an age between 0.5 and 1.5."""
    frailty: float
    """The variance of the systems' rates, whose mean is 1."""
    shape: float


REGIMES = [
    Regime(*each)
    for each in (
        (20, 1.5, 0, 1), (20, 5, 0, 1.6), (20, 2, 0.5, 0.7), (20, 5, 1, 1), (40, 1.2, 1, 1.4),
        (100, 5, 1, 2), (5, 8, 0.5, 1), (1, 25, 0, 0.6),
    )
]  # fmt: skip


def fleet(regime: Regime, generator: Random, factor: float = 1) -> tuple[core.Repairs, int]:
    """The histories, and the repairs that follow in the next period."""
    n, mean, frailty, shape = regime
    ends = generator.uniform(0.5, 1.5, n) if n > 1 else np.ones(1)
    rates = factor * mean * (generator.gamma(1 / frailty, frailty, n) if frailty else np.ones(n))
    system = np.repeat(np.arange(n), generator.poisson(rates * ends**shape))
    times = ends[system] * generator.random(system.size) ** (1 / shape)
    later = generator.poisson(rates @ ((ends + _AHEAD) ** shape - ends**shape))
    return _with_ends(system, times, ends), int(later)


def _with_ends(system: np.ndarray, times: np.ndarray, ends: np.ndarray) -> core.Repairs:
    events = np.arange(system.size + ends.size) < system.size
    return core.Repairs(np.append(system, np.arange(ends.size)), np.append(times, ends), events)


def _holds(found: core.Interval | core.Band, truth: float) -> bool:
    return bool(found.lower <= truth <= found.upper)


def coverage(job: tuple[Regime, int]) -> list[float]:
    """The smooth rate is tried on a quarter of the fleets, and the forecast on half."""
    (regime, count), generator, rows = job, np.random.default_rng(27), []
    rate = regime.repairs * regime.shape * _AGE ** (regime.shape - 1)
    for seed in range(count):
        (a, later), (b, _) = fleet(regime, generator), fleet(regime, generator, 0.5)
        law = core.fit_power_law(a)
        bands = [
            core.band(each, lambda m: m.hazard(_AGE), seed=seed, vectorized=True)
            for each in ([law, core.smooth_rate(a)] if seed % 4 == 0 else [law])
        ]
        rows.append(
            [
                _holds(core.mean_cumulative(a, _AGE), regime.repairs * _AGE**regime.shape),
                _holds(law.interval("shape"), regime.shape),
                _holds(bands[0], rate),
                _holds(bands[1], rate) if bands[1:] else np.nan,
                _holds(core.compare_repairs(a, b).rate_ratio, 2),
                _holds(core.forecast_repairs(a, _AHEAD, seed=seed), later) if seed % 2 else np.nan,
            ]
        )
    return list(np.nanmean(rows, axis=0))


def renewals(systems: int, repairs: float, shape: float, generator: Random) -> core.Repairs:
    """Like systems, whose gaps are Weibull: bursts for a shape under 1."""
    gaps = generator.weibull(shape, (systems, int(10 * repairs) + 40)) / special.gamma(
        1 + 1 / shape
    )
    ages, ends = np.cumsum(gaps / repairs, axis=1), generator.uniform(0.5, 1.5, systems)
    system, place = np.nonzero(ages < ends[:, None])
    return _with_ends(system, ages[system, place], ends)


def false_findings(count: int) -> None:
    generator, rows = np.random.default_rng(28), []
    makers: dict[str, Callable[[], core.Repairs]] = {
        "20 alike, 5 repairs each": lambda: fleet(Regime(20, 5, 0, 1), generator)[0],
        "200 alike, 1.5 each": lambda: fleet(Regime(200, 1.5, 0, 1), generator)[0],
        "20 that differ, 5 each": lambda: fleet(Regime(20, 5, 1, 1), generator)[0],
        "20 alike, 5 each in bursts": lambda: renewals(20, 5, 0.6, generator),
    }
    for label, make in makers.items():
        found = [
            [
                *(core.repair_trend(repairs, m).rejects() for m in ("laplace", "gap_order")),
                core.repairs_by_system(repairs)["clear"].any(),
            ]
            for repairs in (make() for _ in range(count))
        ]
        rows.append([label, *percents(np.array(found).mean(axis=0))])
    print_table(["Systems", "Laplace", "Gap order", "Any system marked"], rows)


def _best(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=3))


def speed() -> None:
    from surpyval.recurrent import NonParametricCounting

    generator = np.random.default_rng(29)
    rows = fleet(Regime(10_000, 10, 0.5, 1), generator)[0].to_frame()
    system, time, event = (rows[name].to_numpy() for name in ("system", "time", "event"))
    ours = _best(lambda: core.mean_cumulative(core.Repairs(system, time, event), np.sort(time)))
    theirs = _best(lambda: NonParametricCounting.fit(x=time, i=system, c=1 - event))
    print_table(
        ["Repairs", "MCF, s", "Of surpyval's"],
        [[event.sum(), f"{ours:.2f}", f"{ours / theirs:.2f}"]],
    )
    names = [f"p{number}" for number in range(24)]
    parts = {name: core.Weibull(*generator.uniform(0.8, 3, 2)) for name in names}
    paths = [", ".join(generator.choice(names, 4, replace=False)) for _ in range(25)]
    structures = {
        "12 of 24": f"k_of_n(12, {', '.join(names)})",
        "25 random paths of 4": f"parallel({', '.join(f'series({path})' for path in paths)})",
    }

    def answers(text: str) -> object:
        found = core.system(text, parts)
        return (
            found.hazard(np.linspace(0.1, 3, 90)),
            found.importance(1),
            found.signature,
            core.mean_life(found),
        )

    print_table(
        ["Structure", "s"],
        [[label, f"{_best(partial(answers, text)):.2f}"] for label, text in structures.items()],
    )


def main() -> None:
    count = repeats(__doc__, 1000)
    speed()
    found = in_parallel(coverage, [(regime, count) for regime in REGIMES])
    header = ["Systems", "Repairs each", "Frailty", "True shape", "MCF", "Shape", "Rate, law"]
    print_table(
        [*header, "Rate, smooth", "Ratio", "Forecast"],
        [[*regime, *percents(shares)] for regime, shares in zip(REGIMES, found, strict=True)],
    )
    false_findings(count)


if __name__ == "__main__":
    main()
