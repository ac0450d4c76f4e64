"""Classes, bounds and characterisations of the weighted means (sections 3 to 5 of the paper)."""

import numpy as np
import streamlit as st

import core
from core.aging.bounds import star_form
from core.aging.characterisations import proportional_power, proportional_quantile_model
from core.aging.classes import Classification

from .. import controls, display, figures
from ..figures import Curve, Figure
from ..subject import Subject
from ..text import checked, guarded, num, percent
from ..weight_picker import ChosenWeight
from . import common

_CHAINS = {
    "Theorem 4.3": ("IFR", "Iw-AFR", "Iw-GFR", "Iw-HFR"),
    "Theorem 4.4": ("DFR", "Dw-HFR", "Dw-GFR", "Dw-AFR"),
}
_DIRECTIONS = {1: "rises", -1: "falls", 0: "is constant", None: "is not monotone"}
_SIGNS = {">=": "≥", "<=": "≤", "=": "="}


def classes(subject: Subject, weight: ChosenWeight) -> None:
    model, w = subject.model, weight.on(subject.model)
    found = subject.remember(("classes", weight.code), lambda: core.classify(model, w))
    st.markdown(
        "IFR and DFR mean an increasing and a decreasing failure rate. Iw-AFR means that the "
        "weighted arithmetic mean increases, Dw-GFR that the geometric one decreases, and so on "
        "(Definition 4.1). Each class lies inside the next."
    )
    for theorem, chain in _CHAINS.items():
        links = [
            f":blue-badge[**{name}: yes**]" if found[name].holds else f":gray-badge[{name}: no]"
            for name in chain
        ]
        st.markdown(f"{theorem}: &nbsp; " + " ⊆ ".join(links))
    _witnesses(subject, found)
    form = star_form(model, subject.times, w)

    def star(name: str, values: np.ndarray, y_title: str) -> Figure:
        curves = [
            Curve(
                "The integral", np.append(0, form.weight), np.append(0, values), figures.MEANS[name]
            ),
            Curve(
                "A chord from the origin", [0, form.weight[-1]], [0, values[-1]], figures.REFERENCE
            ),
        ]
        return Figure(f"Star-shaped form, {name} mean", "Integral of w", y_title, curves)

    display.side_by_side(
        lambda: star("arithmetic", form.hazard, "Integral of w h"),
        lambda: star("geometric", form.log_hazard, "Integral of w ln h"),
    )
    st.caption(
        "Theorems 5.2 and 5.3: the slope of a chord from the origin is the mean (for the "
        "geometric one, its logarithm). So the mean increases exactly when the curve stays below "
        "all such chords."
    )


def _witnesses(subject: Subject, found: Classification) -> None:
    names = [name for chain in _CHAINS.values() for name in chain]
    rows = [
        {"Not in": name, "Compare the time": witness[0], "With the time": witness[1]}
        for name in names
        if (witness := found[name].witness)
    ]
    notes = [
        f"{name}: {found[name].note}" for name in names if found[name].note and name.startswith("I")
    ]
    common.caption(
        checked(found.checked),
        *notes,
        common.curve_only_note(subject),
    )
    if rows:
        with st.expander("The times that show each failure"):
            display.table("Weighted classes", rows)


def bounds(subject: Subject, weight: ChosenWeight) -> None:
    left, right = st.columns([1, 2], gap="medium")
    with left:
        k = controls.whole_slider("k", "Times the weight is applied, k", 1, 5, 1)
        found = subject.remember(
            ("bounds", weight.code, k),
            lambda: core.mean_bounds(subject.model, subject.times, weight.on(subject.model), k),
        )
        codes = {
            key.replace("(", "-").replace(")", "").replace(" ", "-"): key
            for key in found.inequalities
        }
        kinds = {"3.5": "Proposition", "3.6": "Remark", "3.7": "Theorem"}
        labels = {code: f"{kinds[key[:3]]} {key}" for code, key in codes.items()}
        bound = found.inequalities[codes[controls.choice("bound", "Inequality", labels)]]
        verdict = (
            f"So **{bound.left_name} {_SIGNS[bound.relation]} {bound.right_name}**."
            if bound.relation
            else f"The hypothesis ({bound.hypothesis}) **does not hold**, so nothing is promised."
        )
        st.markdown(
            f"Up to {subject.when(subject.span[1])}, the hazard "
            f"{_DIRECTIONS[found.hazard_direction]} and the weight "
            f"{_DIRECTIONS[found.weight_direction]}. {verdict}"
        )
        common.caption(
            "A, G and H are the plain means, ʷ marks a weighted one, and hₖ = wᵏ h. Theorem 3.7 "
            "is given in corrected form: see the notes on the papers.",
            weight.unit_note,
            common.curve_only_note(subject),
        )
    with right:
        sides = zip(
            (bound.left_name, bound.right_name),
            (bound.left, bound.right),
            figures.SIDES,
            strict=True,
        )
        curves = [Curve(name, subject.times, values, style) for name, values, style in sides]
        display.chart(
            Figure("Both sides of the inequality", subject.time_title, "Value", curves, height=340)
        )
    rows = [
        {
            "Result": key,
            "Left": each.left_name,
            "Promised": _SIGNS.get(each.relation or "", "nothing"),
            "Right": each.right_name,
            "Left at the end": each.left[-1],
            "Right at the end": each.right[-1],
            "Hypothesis": each.hypothesis,
        }
        for key, each in found.inequalities.items()
    ]
    display.table("Bounds", rows)


def characterisations(subject: Subject, weight: ChosenWeight) -> None:
    model, times, w = subject.model, subject.times, weight.on(subject.model)
    own = core.weighted_means(model, times[-1], w)
    gap = float(1 - own.harmonic / own.arithmetic)
    state = (
        "they coincide"
        if gap < 1e-7
        else f"the harmonic mean ends {percent(gap)} below the arithmetic one"
    )
    st.markdown(
        "**The means meet only for the exponential** (Proposition 3.1, Theorem 6.4). For this "
        f"subject, {state}."
    )
    left, right = st.columns([1, 2], gap="medium")
    with left:
        st.markdown("**Which hazard has a mean proportional to it?** (Proposition 3.2)")
        mean = controls.choice("mean", "Mean", {name: name.capitalize() for name in figures.MEANS})
        ratio = controls.slider("ratio", "Mean / hazard", 0.2, 1.8, 0.5, 0.05)
        st.latex(
            rf"h(t) \propto \left(\int_0^t w\right)^{{{num(proportional_power(mean, ratio))}}}"
        )
        with guarded():
            shape = num(proportional_quantile_model(mean, ratio).shape)
            st.caption(
                f"On the quantile scale the answer is a Weibull, here with shape {shape} "
                "(Proposition 6.2). A Weibull of scale 1 is also the one law with QA = Q^(shape "
                "− 1) (Theorem 6.6)."
            )
    with right:
        built = core.proportional_mean_model(
            w, mean, ratio, support=(model.support[0], float(times[-1]) * (1 + 1e-9))
        )
        hazard = built.hazard(times)
        values = getattr(core.weighted_means(built, times[::3], w), mean)
        curves = [
            Curve("The hazard built for this weight", times, hazard / hazard[-1], figures.HAZARD),
            Curve(
                f"{num(ratio)} times that hazard",
                times,
                ratio * hazard / hazard[-1],
                figures.REFERENCE,
            ),
            Curve(
                f"Its weighted {mean} mean",
                times[::3],
                values / hazard[-1],
                figures.MEANS[mean],
                kind="points",
            ),
        ]
        display.chart(
            Figure(
                "A mean proportional to the hazard",
                subject.time_title,
                "Relative to the last hazard",
                curves,
                height=360,
            )
        )
