"""Regressions on ten factors against their peers, and how their cost grows with the rows."""

import importlib.util
import timeit
import tracemalloc
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import core
from core.checks import BoolArray, FloatArray

from .common import print_table
from .library_speed import fastest


def _data(rows: int) -> tuple[pd.DataFrame, tuple[FloatArray, BoolArray]]:
    generator = np.random.default_rng(0)
    x = generator.normal(size=(rows, 10))
    lives = generator.weibull(1.5, rows) * np.exp(x @ np.linspace(-0.3, 0.3, 10))
    ends = 3 * generator.random(rows)
    return pd.DataFrame(x, columns=list("abcdefghij")), (np.minimum(lives, ends), lives <= ends)


def _cox(x: pd.DataFrame, t: FloatArray, event: BoolArray) -> list[float]:
    found = core.fit_cox(core.Sample(t, event, factors=x))
    return [found.coefficients["a"]]


def _weibull(x: pd.DataFrame, t: FloatArray, event: BoolArray) -> list[float]:
    found = core.fit_aft(core.Sample(t, event, factors=x))
    return [found.coefficients["a"]]


def _surpyval(x: pd.DataFrame, t: FloatArray, event: BoolArray) -> Any:
    import surpyval

    return surpyval.CoxPH.fit(x=t, Z=x.to_numpy(), c=(~event).astype(int)).params[:1]


def _lifelines(x: pd.DataFrame, t: FloatArray, event: BoolArray) -> Any:
    import lifelines

    fitted = lifelines.WeibullAFTFitter().fit(x.assign(t=t, event=event), "t", "event")
    return [fitted.params_["lambda_", "a"]]


def regressions() -> None:
    (x, data), (many, large), rows = _data(10**5), _data(10**6), []
    for name, ours, package, peer in (
        ("Cox", _cox, "surpyval", _surpyval),
        ("Weibull", _weibull, "lifelines", _lifelines),
    ):
        seconds, answer = fastest(partial(ours, x), data)
        against = ["not installed", ""]
        if importlib.util.find_spec(package):
            theirs, expected = fastest(partial(peer, x), data)
            gap = np.abs(np.divide(answer, expected) - 1).max()
            against = [f"{seconds / theirs:.2f} of {package}", f"{gap:.0e}"]
        peaks = []
        for frame, arrays in ((x, data), (many, large)):
            tracemalloc.start()
            ours(frame, *arrays)
            peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
            tracemalloc.stop()
        growth = fastest(partial(ours, many), large)[0] / seconds
        memory = f"{peaks[0]:.0f} and {peaks[1]:.0f}"
        rows.append([name, f"{seconds:.2f}", *against, f"{growth:.1f}", memory])
    header = ["100,000 rows, s", "Time", "Answers differ by", "Ten times the rows", "Peak MB"]
    print_table(["Regression", *header], rows)
    _in_batches(x, data)


def _with_errors(fit: Any, x: pd.DataFrame, batch: Any, t: FloatArray, event: BoolArray) -> Any:
    return list(fit(core.Sample(t, event, factors=x, batch=batch)).standard_errors.values())


def _in_batches(x: pd.DataFrame, data: tuple[FloatArray, BoolArray]) -> None:
    """Time each fit with its standard errors, in 1,000 batches and in none.

    The two take turns, so that a change in the machine's speed bears on both.
    """
    batch, rows = np.random.default_rng(1).integers(1000, size=len(x)), []
    for name, fit in (("Cox", core.fit_cox), ("Weibull", core.fit_aft)):
        jobs = [partial(_with_errors, fit, x, each, *data) for each in (None, batch)]
        turns = [[timeit.timeit(job, number=1) for job in jobs] for _ in range(30)]
        alone, batched = np.median(turns, axis=0)
        rows.append([name, f"{batched:.2f}", f"{batched / alone:.2f}"])
    print_table(["In 1,000 batches", "100,000 rows, s", "Over the time without"], rows)
