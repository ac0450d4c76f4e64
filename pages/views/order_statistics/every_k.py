"""Survival for every rank, from the series system to the parallel one."""

import numpy as np

import core
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.curves import true_curve
from core.charts.figures import Curve
from core.charts.quantities import SURVIVAL
from core.questions.verdicts import curve_only
from core.wording.text import num
from pages.ui.frame.view import Result
from pages.ui.pickers.system import FEW_PARTS, System, pick_system
from pages.ui.settings.controls import Settings

_MOST_NAMED = 7


def view(subject: Subject, settings: Settings) -> Result:
    system = pick_system(subject, settings)
    n, (first, last) = system.n, subject.span
    if subject.data is None and subject.until is None:
        last = core.viewing_range(System(subject, n, n).model)[1]
    times = np.linspace(first, last, 151)[1:]
    ranks = np.unique(np.linspace(1, n, min(n, FEW_PARTS)).round().astype(int)).tolist()
    styles = dict(zip(ranks, figures.SERIES, strict=False))
    if n > _MOST_NAMED:
        styles = dict.fromkeys(ranks, figures.FAINT) | {
            1: figures.SERIES[0],
            n: figures.SERIES[1],
            system.k: figures.SERIES[4],
        }
    truth = true_curve(subject, lambda law, t: system.of(law).survival(t), times)
    curves = [
        Curve(
            f"k = {k} (needs {n - k + 1})",
            times,
            System(subject, k, n).model.survival(times),
            style,
            in_legend=style is not figures.FAINT,
            truth=truth if k == system.k else None,
        )
        for k, style in sorted(styles.items())
    ]
    age = min(subject.typical, last)
    series, parallel = (
        100 * subject.remember(System(subject, k, n).model.survival, age) for k in (1, n)
    )
    return Result(
        f"At {subject.terms.when(age)}, **{num(series)}% of series systems** (k = 1) and "
        f"**{num(parallel)}% of parallel ones** (k = {n}) still work.",
        [SURVIVAL.figure(subject, curves, title="Survival for every k")],
        "Thin lines are ranks in between."
        if n > _MOST_NAMED
        else "Each spare part moves the curve to the right.",
        [curve_only(subject)],
    )
