"""The hazard with its weighted and plain means (Bhattacharjee, Sunoj and Anwar, Figure 1)."""

from dataclasses import replace

import numpy as np
import streamlit as st

import core
from core.aging.means import Means
from core.checks import FloatArray
from core.estimation.bands import Band

from .. import controls, display, figures
from ..figures import Curve
from ..subject import Subject
from ..text import answer, num, plain
from ..weight_picker import ChosenWeight
from ..wording import zero_means_note
from . import common


def stacked(means: Means) -> FloatArray:
    """The three means on the second last axis, after any draws."""
    return np.stack([means.arithmetic, means.geometric, means.harmonic], axis=-2)


def _bands(subject: Subject, weight: ChosenWeight | None) -> Band:
    times = subject.times
    return subject.band(
        ("means", weight.code if weight else "None"),
        lambda model: stacked(
            core.weighted_means(model, times, weight.on(model) if weight else None)
        ),
    )


def pick_band(subject: Subject) -> str:
    if subject.estimate is None:
        return ""
    options = {name: f"Weighted {name}" for name in figures.MEANS}
    options |= {"hazard": "Hazard"} | {f"plain_{name}": f"Plain {name}" for name in figures.MEANS}
    return controls.choice("shade", "Shade the band of", options)


def say(subject: Subject, weight: ChosenWeight) -> None:
    weighted, unweighted = _bands(subject, weight), _bands(subject, None).estimate[0, -1]
    value, lower, upper = (
        column[0, -1] for column in (weighted.estimate, weighted.lower, weighted.upper)
    )
    limits = "" if np.isnan(lower) else f" (95% band {num(lower)} to {num(upper)})"
    if np.isclose(value, unweighted, rtol=1e-3, atol=0):
        comparison = "That is also the plain average."
    else:
        comparison = (
            f"The plain average is {num(unweighted)}: this weight stresses ages at which the "
        )
        comparison += (
            f"{'estimated ' * bool(subject.source)}hazard is "
            f"{'higher' if value > unweighted else 'lower'}."
        )
    answer(
        f"{plain(subject.label)}: up to {subject.when(subject.span[1], 4)}, the hazard weighted "
        f"by w(t) = {plain(weight.on(subject.model).name)} averages **{num(value)} per "
        f"{plain(subject.one_unit)}**{limits}. {comparison}"
    )


def draw(subject: Subject, weight: ChosenWeight, banded: str) -> None:
    curves, times = {"hazard": common.HAZARD.curve(subject)}, subject.times
    for prefix, result in (("", _bands(subject, weight)), ("plain_", _bands(subject, None))):
        for row, (name, style) in enumerate(figures.MEANS.items()):
            label = f"{'Plain' if prefix else 'Weighted'} {name}"
            style = style.faint(figures.PLAIN_MEANS[name]) if prefix else style
            curves[prefix + name] = Curve(
                label, times, result.estimate[row], style, result.lower[row], result.upper[row]
            )
    shown = [
        c if code == banded else replace(c, lower=np.nan, upper=np.nan)
        for code, c in curves.items()
    ]
    display.chart(
        common.HAZARD.figure(
            subject, shown, title="The hazard and its means up to each time", height=440
        )
    )
    zeros = [curve.label.lower() for curve in shown[1:] if np.asarray(curve.y)[-1] == 0]
    extrapolated = (
        "The means also rest on the curve's extension back to 0, the harmonic ones most of all."
    )
    common.caption(
        zero_means_note(zeros, subject.model.truncated) if zeros else "",
        subject.band_note(),
        extrapolated * bool(subject.estimate),
    )


def definitions() -> None:
    st.markdown(
        "The **hazard** $h$ is the failure rate among units still working. A **weight** $w \\ge "
        "0$ says how much each age counts. With $w = 1$ these are the plain means, and always "
        "$A^w \\ge G^w \\ge H^w$."
    )
    formulas = {
        "Arithmetic": r"A^w(t) = \frac{\int_0^t w\,h}{\int_0^t w}",
        "Geometric": r"G^w(t) = \exp\frac{\int_0^t w \ln h}{\int_0^t w}",
        "Harmonic": r"H^w(t) = \frac{\int_0^t w}{\int_0^t w / h}",
    }
    for column, (name, formula) in zip(st.columns(3), formulas.items(), strict=True):
        column.caption(name, text_alignment="center")
        column.latex(formula)
    st.caption(
        "Definition 2.1 of Bhattacharjee, Sunoj and Anwar, *A new weighted means of failure rate "
        "and associated quantile versions*. Numbers on this page refer to that paper, which "
        "writes x for t. Integrals start where the support does."
    )
