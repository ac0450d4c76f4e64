"""The library against its peers, from raw arrays, on censored Weibull samples."""

import importlib.util
import itertools
import math
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, stats

import core
from core.checks import BoolArray, FloatArray

from .common import print_table

LAW = core.Weibull(1.5, 1)
TIMES = np.linspace(0.1, 1.5, 100)
Job = Callable[[FloatArray, BoolArray], ArrayLike]


def arrays(rows: int) -> tuple[FloatArray, BoolArray]:
    """Times and events, about 30% of them censored."""
    generator = np.random.default_rng(0)
    lives, ends = LAW.quantile(generator.random(rows)), 3 * generator.random(rows)
    return np.minimum(lives, ends), lives <= ends


def survival(t: FloatArray, event: BoolArray) -> ArrayLike:
    return core.kaplan_meier(core.Sample(t, event)).survival(TIMES)


def logrank(t: FloatArray, event: BoolArray) -> ArrayLike:
    return core.logrank(*(core.Sample(t[i::2], event[i::2]) for i in (0, 1))).statistic


def weibull(t: FloatArray, event: BoolArray) -> ArrayLike:
    return list(core.fit(core.Sample(t, event), core.Weibull).model.parameters.values())


def spline(t: FloatArray, event: BoolArray) -> ArrayLike:
    estimate = core.spline_hazard(core.Sample(t, event))
    return core.band(estimate, lambda model: model.hazard(TIMES)).estimate


def kernel(t: FloatArray, event: BoolArray) -> ArrayLike:
    return core.kernel_hazard(core.Sample(t, event)).hazard(TIMES)


def means(t: FloatArray, event: BoolArray) -> ArrayLike:
    found = core.weighted_means(LAW, t, lambda x: x)
    return np.array([found.arithmetic, found.geometric, found.harmonic])


def _censored(t: FloatArray, event: BoolArray) -> Any:
    return stats.CensoredData.right_censored(t, ~event)


def _scipy_survival(t: FloatArray, event: BoolArray) -> Any:
    return stats.ecdf(_censored(t, event)).sf.evaluate(TIMES)


def _lifelines_survival(t: FloatArray, event: BoolArray) -> Any:
    import lifelines

    return lifelines.KaplanMeierFitter().fit(t, event).predict(TIMES).to_numpy()


def _scipy_logrank(t: FloatArray, event: BoolArray) -> Any:
    return stats.logrank(*(_censored(t[i::2], event[i::2]) for i in (0, 1))).statistic ** 2


def _surpyval_weibull(t: FloatArray, event: BoolArray) -> Any:
    import surpyval

    return surpyval.Weibull.fit(x=t, c=(~event).astype(int)).params[::-1]


def _scipy_weibull(t: FloatArray, event: BoolArray) -> Any:
    return stats.weibull_min.fit(_censored(t, event), floc=0)[::2]


def _quad_means(t: FloatArray, event: BoolArray) -> Any:
    """On plain Python floats, which is the fastest way to use quad."""

    def integrals(function: Callable[[float], float]) -> FloatArray:
        return np.array([integrate.quad(function, 0, end)[0] for end in t])

    weight = integrals(lambda x: x)
    return [
        integrals(lambda x: x * 1.5 * x**0.5) / weight,
        np.exp(integrals(lambda x: x * math.log(1.5 * x**0.5)) / weight),
        weight / integrals(lambda x: x / (1.5 * x**0.5)),
    ]


class Race(NamedTuple):
    name: str
    ours: Job
    rows: int
    against: str
    peer: Job | None
    """None stands for np.argsort of a million times; the answer is then held to the true hazard."""
    tolerance: float


RACES = [
    Race("Kaplan-Meier", survival, 10**6, "scipy.stats.ecdf", _scipy_survival, 1e-8),
    Race("Kaplan-Meier", survival, 10**6, "lifelines", _lifelines_survival, 1e-8),
    Race("Log-rank", logrank, 10**6, "scipy.stats.logrank", _scipy_logrank, 1e-7),
    Race("Weibull fit", weibull, 10**6, "surpyval", _surpyval_weibull, 1e-4),
    Race("Weibull fit", weibull, 10**6, "scipy.stats.weibull_min", _scipy_weibull, 1e-4),
    Race("Spline hazard with a band", spline, 10**6, "np.argsort of 1e6", None, 0.02),
    Race("Kernel hazard, local", kernel, 10**5, "np.argsort of 1e6", None, 0.1),
    Race("Three weighted means", means, 1000, "scipy.integrate.quad", _quad_means, 1e-6),
]


def fastest(job: Job, data: tuple[FloatArray, BoolArray]) -> tuple[float, ArrayLike]:
    """The best time of at least three runs and two seconds, and the answer."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < 2:
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            answer = job(*data)
        times.append(time.perf_counter() - start)
    return min(times), answer


def _races() -> Iterator[list[str]]:
    for race in RACES:
        label, data = [f"{race.name}, {race.rows:,}", race.against], arrays(race.rows)
        if race.against in ("lifelines", "surpyval") and not importlib.util.find_spec(race.against):
            yield [*label, "", "", "", "not installed"]
            continue
        ours, answer = fastest(race.ours, data)
        if race.peer:
            theirs, expected = fastest(race.peer, data)
        else:
            theirs = fastest(lambda t, _: np.argsort(t), arrays(10**6))[0]
            expected = LAW.hazard(TIMES)
        gap = float(np.abs(np.divide(answer, expected) - 1).max())
        if not gap <= race.tolerance:
            raise SystemExit(f"{race.name} differs from {race.against} by {gap:.1e}.")
        ratio = ours / theirs
        figures = [
            f"{1000 * ours:.3g}",
            f"{1000 * theirs:,.0f}",
            f"{ratio:.2g}",
        ]
        yield [*label, *figures, f"{gap:.0e}"]


def peers() -> None:
    header = ["Job, rows", "Against", "Ours, ms", "Theirs, ms", "Ratio", "Gap"]
    print_table(header, list(_races()))


def _peak_bytes(job: Job, data: tuple[FloatArray, BoolArray]) -> int:
    tracemalloc.start()
    job(*data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def scaling() -> None:
    """A million rows at once, against the mean over its tenths: a processor that met the same
    small sample again and again would learn its branches."""
    rows, data = [], arrays(10**6)
    tenths = list(zip(*(np.split(column, 10) for column in data), strict=True))
    jobs = {race.name: race.ours for race in RACES if race.ours is not means}
    for name, job in (jobs | {"np.sort alone": lambda t, _: np.sort(t)}).items():

        def in_tenths(t: FloatArray, event: BoolArray, job: Job = job) -> ArrayLike:
            return [np.size(job(*tenth)) for tenth in tenths]

        slower = 10 * fastest(job, data)[0] / fastest(in_tenths, data)[0]
        peak = _peak_bytes(job, data)
        larger = peak / _peak_bytes(job, tenths[0])
        rows.append([name, f"{slower:.1f}", f"{larger:.1f}", f"{peak / 1e6:.0f}"])
    print_table(["From 1e5 to 1e6 rows", "Time ×", "Memory ×", "Peak, MB"], rows)


def _inspected(rows: int, looks: int) -> tuple[FloatArray, FloatArray]:
    """The ends of intervals, from inspections at random times."""
    generator = np.random.default_rng(0)
    lives = LAW.quantile(generator.random(rows))[:, None]
    times = generator.uniform(0, 2.5 / looks, (rows, looks)).cumsum(axis=1)
    before = times < lives
    return np.where(before, times, 0).max(axis=1), np.where(before, np.inf, times).min(axis=1)


def _as_surpyval(lower: FloatArray, upper: FloatArray) -> dict[str, Any]:
    kinds = np.select([np.isinf(upper), lower == 0], [1, -1], 2)
    ends = np.where(kinds == -1, upper, lower), np.where(kinds == 1, lower, upper)
    return {"x": np.column_stack(ends), "c": kinds}


def intervals() -> None:
    """100,000 units, each inspected a few times; then the memory for ten times as many."""
    import surpyval

    def spline_band(sample: core.Sample) -> ArrayLike:
        return core.band(core.spline_hazard(sample), lambda model: model.hazard(TIMES)).estimate

    ours: dict[str, Callable[[core.Sample], ArrayLike]] = {
        "Turnbull": lambda sample: core.kaplan_meier(sample).survival(TIMES),
        "Weibull fit": lambda sample: core.fit(sample, core.Weibull).model.survival(TIMES),
        "Spline with a band": spline_band,
    }
    peers = {"Turnbull": surpyval.Turnbull, "Weibull fit": surpyval.Weibull}
    rows = []
    for (name, method), looks in itertools.product(ours.items(), (1, 2, 8)):

        def job(lower: Any, upper: Any, method: Any = method) -> Any:
            return method(core.Sample.from_intervals(lower, upper))

        def peer(data: Any, _: Any, name: str = name) -> Any:
            return peers[name].fit(**data).sf(TIMES) if name in peers else np.argsort(data)

        data: Any = _inspected(10**5, looks)
        given: Any = _as_surpyval(*data) if name in peers else arrays(10**6)[0]
        (time_taken, answer), (theirs, expected) = fastest(job, data), fastest(peer, (given, given))
        gap = np.abs(np.subtract(answer, expected if name in peers else LAW.hazard(TIMES))).max()
        large: Any = _inspected(10**6, looks)
        against = "surpyval" if name in peers else "np.argsort of 1e6"
        figures = [f"{1000 * time_taken:.0f}", f"{1000 * theirs:.0f}", f"{time_taken / theirs:.2g}"]
        peak = f"{_peak_bytes(job, large) / 1e6:.0f}"
        rows.append([name, str(looks), against, *figures, f"{gap:.0e}", peak])
    header = ["Job", "Inspections", "Against", "Ours, ms", "Theirs, ms", "Ratio", "Gap"]
    print_table([*header, "MB at 1e6 rows"], rows)


def populations() -> None:
    """A million rows in five modes, or in twelve groups, from arrays to the result."""
    data, labels = arrays(10**6), np.arange(10**6) % 5

    def incidence(t: FloatArray, event: BoolArray) -> ArrayLike:
        return core.cumulative_incidence(core.Sample(t, event, mode=labels), TIMES)["0"]

    def many_groups(t: FloatArray, event: BoolArray) -> ArrayLike:
        return core.logrank(*(core.Sample(t[i::12], event[i::12]) for i in range(12))).pvalue

    sorting = fastest(lambda t, _: np.argsort(t), data)[0]
    jobs = {"Cumulative incidence": incidence, "Log-rank test of 12 groups": many_groups}
    print_table(
        ["Job", "Times np.argsort of 1e6"],
        [[name, f"{fastest(job, data)[0] / sorting:.1f}"] for name, job in jobs.items()],
    )


def wrapped_fits() -> None:
    """From arrays to every parameter's interval, each on lives of its own kind."""
    generator = np.random.default_rng(0)
    mixed = core.mixture([core.Weibull(1.2, 0.1), core.Weibull(4, 1)], [0.2, 0.8])
    lives = {
        "Weibull": LAW.random_times(10**6),
        "With a share that never fails": np.where(
            generator.random(10**6) < 0.3, LAW.random_times(10**6, seed=1) / 3, np.inf
        ),
        "With a threshold": 0.5 + core.Weibull(2, 1).random_times(10**6),
        "Mixture of two": mixed.random_times(10**6),
    }
    fitters: list[Callable[[core.Sample], core.Fit]] = [
        partial(core.fit, family=core.Weibull),
        partial(core.fit, family=core.Weibull, cure=True),
        partial(core.fit, family=core.Weibull, threshold=True),
        core.fit_mixture,
    ]
    ends = 3 * np.random.default_rng(2).random(10**6)

    def seconds(fit: Callable[[core.Sample], core.Fit], own: FloatArray) -> float:
        data = np.minimum(own, ends[: own.size]), own <= ends[: own.size]
        return fastest(lambda t, event: fit(core.Sample(t, event)).to_frame().to_numpy(), data)[0]

    found = [
        (seconds(fit, own[:1000]), seconds(fit, own))
        for fit, own in zip(fitters, lives.values(), strict=True)
    ]
    rows = [
        [name, f"{small:.2f}", f"{large:.2f}", f"{large / found[0][1]:.1f}"]
        for name, (small, large) in zip(lives, found, strict=True)
    ]
    print_table(["Fit", "1,000 rows, s", "1,000,000 rows, s", "Times the Weibull's"], rows)
