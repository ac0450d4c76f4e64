"""Typed families: the time of a map and of a fit, and how often their limits hold the truth."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

import core

from .common import holds, percents, print_table, repeats, samples

FAMILIES = {
    "H(t) = a * t^b * exp(c*t)": {"b": 0.5, "c": 1.0, "a": 0.3},
    "F(t) = (1 - exp(-(t/s)^b))^c": {"b": 2.0, "c": 0.6, "s": 1.0},
    "h(t) = a + b*t": {"a": 0.5, "b": 1.0},
    "Q(u) = s * u^a / (1 - u)^b": {"a": 0.5, "b": 0.3, "s": 1.0},
}
_UNITS = 80


def _seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def _row(text: str, values: dict[str, float], count: int) -> list[object]:
    family = core.family_from_formula(text)
    truth = family(**values)
    grid: dict[str, Any] = values | dict.fromkeys(list(values)[:2], np.linspace(0.2, 5, 25))
    mapping = _seconds(partial(core.class_map, family, **grid))
    one_point = min(_seconds(partial(core.classify, truth)) for _ in range(3))
    times, parameters, lives = [], [], []
    for sample in samples(truth, _UNITS, count, censored=0.2, seed=1):
        with suppress(core.CannotTell):
            started = time.perf_counter()
            fit = core.fit(sample, family)
            times.append(time.perf_counter() - started)
            parameters += [holds(fit.interval(name), value) for name, value in values.items()]
            lives.append(holds(fit.b10, truth.quantile(0.1)))
    shares = len(times) / count, float(np.mean(parameters)), float(np.mean(lives))
    return [text, f"{mapping / one_point:.1f}", f"{np.median(times):.2f}", *percents(shares)]


def main() -> None:
    count = repeats(__doc__, 40)
    header = [
        "Family",
        "Map, in calls of classify",
        "Fit, s",
        "Fitted",
        "Parameters held",
        "B10 held",
    ]
    print_table(header, (_row(text, values, count) for text, values in FAMILIES.items()))


if __name__ == "__main__":
    main()
