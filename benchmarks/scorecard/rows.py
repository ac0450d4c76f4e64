"""The scorecard's rows and their targets. A row holds unless it misses by more than chance."""

import argparse
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

import core

from ..common import in_parallel, print_table
from . import studies, trials
from .regimes import SIZES, WATCHES

_MOST_REFUSED = 0.2


class Row(NamedTuple):
    name: str
    trial: Callable[[np.random.Generator], object]
    repeats: int
    least: float = 0
    most: float = np.inf

    @property
    def target(self) -> str:
        if self.most == np.inf:
            return f"at least {self.least}" if self.least else "none"
        return f"{self.least} to {self.most}" if self.least else f"at most {self.most}"


def _verdict() -> list[Row]:
    false = {w: ([w], [*SIZES]) for w in WATCHES}
    false["few against many"] = [*WATCHES[:3]], ["lopsided"]
    found = {watch: (watch, ["small", "large"], 0.5) for watch in WATCHES}
    found["small scatter"] = "complete", ["small"], 1
    found["few against many"] = "staggered", ["lopsided"], 0.5
    sizes = {
        "Hazard ratio covered": "hazard_ratio",
        "Gap in mean life covered": "difference",
        "Ratio of lives covered": "life_ratio",
        "No false trend in the ratio": "trend",
    }
    rows = [
        Row(f"False winner: {n}", partial(trials.false_winner, watches=w, kinds=k), 400, 0, 0.055)
        for n, (w, k) in false.items()
    ]
    for name, (watch, kinds, tight) in found.items():
        trial = partial(trials.winner_found, watch=watch, kinds=kinds, tight=tight)
        rows.append(Row(f"Found, over log-rank: {name}", trial, 200, 0.9))
    gap = partial(partial, trials.gap_found)
    return [
        *rows,
        Row("Shorter mean named, no crossing told", trials.shorter_mean_named, 200, 0, 0.05),
        *(Row(n, partial(trials.size_holds, size=s), 600, 0.93) for n, s in sizes.items()),
        Row("Gap among groups, over log-rank", gap(newcomer=False), 150, 0.85),
        Row("The same, beside a barely watched group", gap(newcomer=True), 150, 0.8),
    ]


def _studies() -> list[Row]:
    batches, product = partial(partial, studies.in_batches), partial(partial, studies.interaction)
    return [
        Row("False winner, batches differ", batches(effect=0, differ=True), 400, 0, 0.06),
        Row("Found, over a t test on batches", batches(effect=3, differ=True), 200, 0.9),
        Row("The same, batches alike", batches(effect=3, differ=False), 200, 0.95),
        Row("Found, over Cox within blocks", studies.in_blocks, 200, 0.9),
        Row("Median of unlike batches covered", studies.median_in_batches_holds, 400, 0.93),
        Row("Unlike batches pass for a trend", studies.batches_seem_to_improve, 150, 0, 0.05),
        Row("False interaction", product(effect=0), 150, 0, 0.04),
        Row("Interaction found, over Cox's product", product(effect=3.6), 100, 0.8),
        Row("Best in the middle, over Cox with a square", studies.best_in_the_middle, 200, 0.85),
        Row("Fatigue strength covered", studies.strength_holds, 200, 0.93),
    ]


def _lives() -> list[Row]:
    rows = [
        Row(f"Kaplan-Meier's B{b} covered", partial(trials.curve_holds, p=b / 100), 400, 0.94, most)
        for b, most in ((1, np.inf), (10, np.inf), (50, 0.98))
    ]
    return rows + [
        Row(f"A fit's life covered: {w}", partial(trials.fit_holds, watch=w), 200, 0.93, 0.975)
        for w in WATCHES
        if w != "one look"
    ]


def _bands() -> list[Row]:
    rows = []
    for curve in ("hazard", "ratio"):
        for sizes in ((30, 300), (300, 3000)):
            name = f"{curve.capitalize()}, n {sizes[0]} to {sizes[1]:,}"
            holds = partial(trials.band_holds, curve=curve, sizes=sizes)
            score = partial(trials.band_score, curve=curve, sizes=sizes)
            rows.append(Row(f"{name}: covered", holds, 120, 0.93, 0.98))
            rows.append(Row(f"{name}: score over a P-spline's", score, 300, 0, 1.1))
    for sizes, least in (((100, 1000), 0), ((1000, 5000), 0.85)):
        name = f"A jump covered, n {sizes[0]:,} to {sizes[1]:,}"
        rows.append(Row(name, partial(trials.jump_holds, sizes=sizes), 40, least))
    return rows


def _aging() -> list[Row]:
    return [
        Row("False trend: whole cycles", trials.false_trend_in_cycles, 60, 0, 0.055),
        Row("False trend: a mode, inspected", trials.false_trend_in_a_mode, 60, 0, 0.055),
        Row("Wear-out found, over Weibull's shape", trials.wear_found, 150, 0.85),
    ]


def _decisions() -> list[Row]:
    forecast, pays = (partial(partial, t) for t in (trials.forecast_holds, trials.replacement_pays))
    return [
        Row("Forecast covered: Weibull", forecast(defective=False), 100, 0.93),
        Row("Forecast covered: a defective share", forecast(defective=True), 100, 0.88),
        Row("Replacement pays with no wear", pays(shapes=(0.8, 1)), 100, 0, 0.055),
        Row("Replacement pays, over a Weibull fit", pays(shapes=(2, 4)), 60, 0.85),
    ]


SECTIONS = {
    "verdict": _verdict(),
    "studies": _studies(),
    "lives": _lives(),
    "bands": _bands(),
    "aging": _aging(),
    "decisions": _decisions(),
}


def measure(row: Row, seed: int, times: float, errors: float) -> list[str]:
    """A pair of figures is judged by the ratio of its means. A refusal is left out."""
    results, repeats = [], max(int(times * row.repeats), 10)
    for repeat in range(repeats):
        with suppress(core.InputError):
            results.append(row.trial(np.random.default_rng([seed, repeat, *row.name.encode()])))
    values = np.array(results, dtype=float)
    ours, standard = values.T if values.ndim == 2 else (values, np.ones_like(values))
    figure = ours.mean() / standard.mean()
    error = np.std(ours - figure * standard) / standard.mean() / np.sqrt(ours.size)
    margin = errors * max(error, 1 / ours.size)
    holds = row.least - margin <= figure <= row.most + margin
    holds &= ours.size >= (1 - _MOST_REFUSED) * repeats
    return [row.name, f"{figure:.3f} ± {error:.3f}", row.target, "yes" if holds else "NO"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", default=list(SECTIONS), help=", ".join(SECTIONS))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--times", type=float, default=1, help="multiplies the repeats")
    parser.add_argument("--errors", type=float, default=2, help="standard errors left to chance")
    options = parser.parse_args()
    study = partial(measure, seed=options.seed, times=options.times, errors=options.errors)
    rows = in_parallel(study, [row for name in options.sections for row in SECTIONS[name]])
    print_table(["Row", "Figure", "Target", "Holds"], rows)
    return int(any(row[-1] != "yes" for row in rows))
