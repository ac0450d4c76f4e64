"""The survival and the density of every order statistic, from the first failure to the last."""

from dataclasses import replace

import numpy as np

import core
from core.charts import figures
from core.charts.curves import true_curve
from core.charts.figures import Curve, Figure
from core.charts.quantities import DENSITY, SURVIVAL, Quantity
from core.questions.verdicts import curve_only
from core.wording.text import ordinal, percent, round_figure
from pages.ui.frame.view import Result
from pages.ui.pickers.system import FEW_PARTS, System

_MOST_NAMED = 7


def result_for(system: System) -> Result:
    part, n = system.part, system.n
    age = round_figure(min(part.typical, 0.95 * part.span[1]))
    all_work, one_works = (
        percent(float(part.remember(System(part, rank, n).model.survival, age))) for rank in (1, n)
    )
    answer = (
        f"**Each spare part makes the system last longer.** At {part.terms.when(age)}, "
        f"{all_work} of systems still work if all {n} parts are needed, and {one_works} if one "
        "part is enough."
    )
    if n == 1:
        answer = "**A system of one part has no spare.** Install more parts to compare."
    reading = "The system that needs all its parts stops at the first failure, and so on."
    if n > _MOST_NAMED:
        reading += " The thin lines are some of the systems in between."
    return Result(answer, [survivals(system), densities(system)], reading, [curve_only(part)])


def survivals(system: System) -> Figure:
    labels = {rank: f"{system.n - rank + 1} needed" for rank in _styles(system)}
    return _figure(system, SURVIVAL, labels, "Survival, by the parts that must work")


def densities(system: System) -> Figure:
    labels = {rank: f"{ordinal(rank)} failure" for rank in _styles(system)}
    return _figure(system, DENSITY, labels, "Densities of the order statistics")


def _styles(system: System) -> dict[int, figures.Style]:
    """Of many ranks, only the first, the last and the chosen one have a colour and a name."""
    n = system.n
    ranks = np.unique(np.linspace(1, n, min(n, FEW_PARTS)).round().astype(int)).tolist()
    if n <= _MOST_NAMED:
        return dict(zip(ranks, figures.SERIES, strict=False))
    named = {1: figures.SERIES[0], n: figures.SERIES[1], system.k: figures.SERIES[4]}
    return dict(sorted((dict.fromkeys(ranks, figures.FAINT) | named).items()))


def _figure(system: System, quantity: Quantity, labels: dict[int, str], title: str) -> Figure:
    part, (first, last) = system.part, system.part.span
    if part.data is None and part.until is None:
        last = core.viewing_range(System(part, system.n, system.n).model)[1]
    # An early rank fails within a short time, so every rank gets times where it fails.
    even, shares, curves = np.linspace(first, last, 91)[1:], np.linspace(0.001, 0.999, 41), []
    for rank, style in _styles(system).items():
        model = System(part, rank, system.n).model
        own = model.quantile(shares)
        times = np.union1d(even, own[(own > first) & (own < last)])
        curve = Curve(labels[rank], times, quantity.function(model, times), style)
        if rank == system.k:
            truth = true_curve(part, lambda law, t: quantity.function(system.of(law), t), times)
            curve = replace(curve, truth=truth)
        curves.append(replace(curve, in_legend=style is not figures.FAINT))
    return quantity.figure(part, curves, title=title)
