"""The weighted lifetime, and the mixture as a weighted series system (section 2 of the paper)."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

import core
from core.checks import FloatArray
from core.models.grids import viewing_range
from core.models.weighted import Weighted

from .. import controls, display, figures
from ..family_picker import describe
from ..figures import Curve, Figure
from ..subject import Subject
from ..text import guarded, num, percent
from ..weight_picker import ChosenWeight
from ..wording import classes_of
from . import common


def show(subject: Subject, weight: ChosenWeight) -> None:
    model = subject.model
    result = subject.remember(
        ("weighted", weight.code), lambda: core.weighted(model, weight.on(model))
    )
    st.markdown(
        "Weighting the hazard gives a new lifetime with hazard $w(t)\\,h(t)$ (Definition 2.2). "
        "Rao's classical version weights the density instead: $w(t) f(t) / E\\,w(T)$."
    )
    rao, times = None, subject.times
    with guarded():
        rao = subject.remember(
            ("rao", weight.code), lambda: core.rao_weighted(model, weight.on(model))
        )
    # A weight with a unit can end the weighted life long before the baseline's has begun.
    ends = subject.remember(("weighted range", weight.code), lambda: float(result.quantile(0.99)))
    squeezed = ends < subject.span[1] / 8
    if squeezed:
        start = model.support[0]
        times = start + np.geomspace((ends - start) / 30, subject.span[1] - start, times.size)
        times = np.minimum(times, subject.span[1])

    def figure(quantity: common.Quantity) -> Figure:
        def of_weighted(drawn: core.Lifetime, t: FloatArray) -> FloatArray:
            return quantity.function(Weighted(drawn, weight.on(drawn)), t)

        curves = [
            Curve("Baseline", times, quantity.function(model, times), figures.REFERENCE),
            subject.curve(
                "Weighted",
                quantity.style,
                ("weighted", quantity.name, weight.code),
                of_weighted,
                times,
            ),
        ]
        if rao:
            inside = times[times < model.support[1]]
            curves.append(
                Curve("Rao's version", inside, quantity.function(rao, inside), figures.SIDES[1])
            )
        drawn = replace(quantity.figure(subject, curves), log_x=squeezed)
        if squeezed and quantity is common.DENSITY:
            peaks = [np.nanmax(curve.y) for curve in curves[:2]]
            if min(peaks) > 0 and max(peaks) < np.inf:
                return replace(drawn, log_y=True, y_range=(min(peaks) / 300, 2 * max(peaks)))
        return replace(drawn, log_y=squeezed and quantity is common.HAZARD)

    display.side_by_side(partial(figure, common.SURVIVAL), partial(figure, common.DENSITY))
    left, right = st.columns(2, gap="medium")
    with left:
        display.chart(figure(common.HAZARD))
    with right:
        _conditions(subject, weight, result)
    common.caption(
        weight.unit_note,
        "The scales are logarithmic, since the weighted life is so much shorter." * squeezed,
        f"Before {subject.when(subject.span[0])} the estimate is an extrapolation."
        * bool(subject.source and times[0] < subject.span[0]),
        "Rao's version needs the whole tail, which is extrapolated, so it has no band."
        * bool(subject.estimate),
        "Rao's version is conditional on failing within the kernel estimate's range."
        * model.truncated,
    )


def _conditions(subject: Subject, weight: ChosenWeight, result: core.Lifetime) -> None:
    if result.truncated:
        proper = "cannot be checked, since the estimate ends"
    elif result.never_fails > 0:
        proper = f"**fails: {percent(result.never_fails)} of units never fail**"
    else:
        proper = "holds, so every unit fails in the end"
    st.markdown(
        "**Is it a lifetime?** (Proposition 2.3)\n"
        "- (i) $w \\ge 0$: holds\n- (ii), (iv) $\\int_0^t wh$ is finite inside the support: holds\n"
        f"- (iii) $\\int_0^\\infty wh = \\infty$: {proper}"
    )
    if subject.source:
        st.caption(
            "Condition (iii) is about times beyond the data, so it describes the extrapolation "
            "only."
        )
        return
    shape = subject.remember(("weighted shape", weight.code), lambda: core.classify(result).shape)
    text = f"The hazard's shape goes from **{classes_of(subject).shape}** to **{shape}**."
    if form := weight.form(subject.model):
        text += f" The form is kept (2.4 to 2.7): the result is {describe(form)}."
    st.markdown(text)


def show_mixture(subject: Subject) -> None:
    st.markdown(
        "Mix the subject with a second, Weibull population. Among the survivors at age $t$, each "
        "has a share $p_i(t)$, and the mixture's hazard is $\\sum p_i(t)\\,h_i(t)$: that of a "
        "series system whose parts are weighted by their shares."
    )
    first, second, third = st.columns(3)
    with first:
        share = controls.slider("share", "The subject's share at the start", 0.05, 0.95, 0.7, 0.05)
    with second:
        shape = controls.slider("mix_shape", "The Weibull's shape", 0.5, 6, 2, 0.1)
    with third:
        scale = subject.typical * controls.slider(
            "mix_scale", "Its scale, in median lives of the subject", 0.1, 3, 0.4, 0.1
        )
    other = core.Weibull(shape, scale)
    mixed = core.mixture([subject.model, other], [share, 1 - share])
    times = (
        subject.times
        if subject.source or subject.until
        else np.linspace(*viewing_range(mixed), 121)[1:]
    )
    labels = ["The subject", f"Weibull({num(shape)}, {num(scale)})"]
    shares = [
        Curve(label, times, row, style)
        for label, row, style in zip(labels, mixed.shares(times), figures.SIDES, strict=True)
    ]
    hazards = [
        Curve("Mixture", times, mixed.hazard(times), figures.HAZARD),
        Curve(
            "Weighted series system",
            times[::4],
            mixed.as_series().hazard(times[::4]),
            figures.SERIES[2],
            kind="points",
        ),
    ]
    display.side_by_side(
        lambda: Figure(
            "Shares of the survivors", subject.time_title, "Share pᵢ(t)", shares, (0, 1.02)
        ),
        lambda: common.HAZARD.figure(subject, hazards, title="The two hazards coincide"),
    )
    common.caption(
        "This illustrates an identity on the estimated curve, so it has no band."
        * bool(subject.source)
    )
