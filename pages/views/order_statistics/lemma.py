"""The curve of Lemma 3.1: what spare parts add to the elasticity."""

import numpy as np

import core
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure
from pages.ui.frame.view import Result
from pages.ui.pickers.system import pick_system
from pages.ui.settings.controls import Settings

_METHOD = (
    "The system's elasticity is the part's, plus the part's aging intensity times this curve. The "
    "curve is −p ln(p) w′(p) / w(p) in Lemma 3.1 of Kayid and Alanazi. Their Theorem 3.2 follows "
    "from it: if the parts have a decreasing failure rate ratio (DFRR), so has the system."
)


def view(subject: Subject, settings: Settings) -> Result:
    system, p = pick_system(subject, settings), np.linspace(0.005, 0.995, 100)
    added = subject.remember(core.lemma_curve, p, system.k, system.n)
    answer = (
        "**Spare parts add the most to the elasticity while the parts are young.** As they age, "
        "their reliability p falls, and so does what is added."
    )
    if system.k == 1:
        answer = "**This system has no spare part, so nothing is added to the elasticity.**"
    axes = "The reliability of one part, p", "Elasticity added, per unit of intensity"
    curve = Curve(system.label, p, added, figures.ELASTICITY)
    return Result(
        answer,
        [Figure("The curve of Lemma 3.1", *axes, [curve])],
        "New parts are at the right. The curve is the same for every distribution of the parts.",
        method=[_METHOD],
    )
