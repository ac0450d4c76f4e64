"""Controls for a weight function."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

import core
from core.models.expressions import parse
from core.models.families import Family
from core.models.weighted import kies_weighted_form, size_biased_form
from core.models.weights import Weight

from . import controls
from .subject import Subject
from .text import formula, round_figure

_KINDS = {
    "power": "t^c (length or size bias)",
    "constant": "Constant",
    "exponential": "exp(n t)",
    "saturating": "1 − exp(n t)",
    "tilt": "Marshall-Olkin tilt",
    "mphr": "Modified proportional hazards",
    "kies": "Kies",
    "formula": "A formula",
}


@dataclass(frozen=True)
class ChosenWeight:
    code: str
    """A Python expression for it, in which `model` is the subject."""
    on: Callable[[core.Lifetime], Weight]
    """The weight for a baseline. Two kinds depend on its survival, and so differ for each draw."""
    form: Callable[[core.Lifetime], Family | None] = lambda model: None
    """The named family that weighting a baseline gives, if there is one."""
    unit_note: str = ""


def _fixed(
    code: str,
    weight: Weight,
    form: Callable[[core.Lifetime], Family | None] = lambda model: None,
    unit_note: str = "",
) -> ChosenWeight:
    return ChosenWeight(code, lambda model: weight, form, unit_note)


def pick_weight(subject: Subject) -> ChosenWeight:
    kind = controls.choice("weight", "Weight w(t)", _KINDS)
    if kind == "constant":
        return _fixed("None", core.power_weight(0))
    if kind == "power":
        c = controls.slider(
            "power", "Power c", -1.5, 4, 1, 0.05, "c = 1 is the length-biased weight w(t) = t."
        )
        note = (
            "The weight carries a unit of time, so w·h changes if time is measured in another "
            "unit. The means do not."
        )
        return _fixed(
            f"core.power_weight({c!r})",
            core.power_weight(c),
            lambda model: size_biased_form(model, c),
            note * (c != 0),
        )
    if kind in ("exponential", "saturating"):
        size = 10.0 ** -round(math.log10(subject.typical))
        n = size * controls.slider(
            "rate", "Rate n" if size == 1 else f"Rate n, in units of {size:g}", -5, 5, -1, 0.05
        )
        build = core.exponential_weight if kind == "exponential" else core.saturating_weight
        return _fixed(f"core.{build.__name__}({n!r})", build(n))
    if kind in ("tilt", "mphr"):
        alpha = controls.slider("tilt", "Tilt α", 0.05, 5, 0.5, 0.05)
        lam = controls.slider("exponent", "Exponent λ", 0.1, 5, 2, 0.1) if kind == "mphr" else 1.0
        st.latex(
            r"\frac{\lambda}{1 - (1 - \alpha) S(t)^\lambda}"
            if kind == "mphr"
            else r"\frac{1}{1 - (1 - \alpha) S(t)}"
        )
        return ChosenWeight(
            f"core.tilt_weight(model, {alpha!r}, {lam!r})",
            lambda model: core.tilt_weight(model, alpha, lam),
        )
    if kind == "kies":
        start, end = subject.model.support
        a = controls.number("kies_start", "From a", start)
        b = controls.number(
            "kies_end",
            "To b",
            end if end < math.inf and not subject.source else round_figure(1.3 * subject.span[1]),
        )
        st.latex(r"w(t) = \frac{t - a}{b - t}")
        return _fixed(
            f"core.kies_weight({a!r}, {b!r})",
            core.kies_weight(a, b),
            lambda model: kies_weighted_form(model, a, b),
        )
    text = controls.line("weight_formula", "w(t)", "1 / (1 + t)")
    formula(f"w(t) = {parse(text).latex}")
    return _fixed(
        f"core.weight_from_formula({text!r}, reference={subject.typical!r})",
        core.weight_from_formula(text, reference=subject.typical),
        unit_note="A typed weight is tied to the present unit of time, and so is w·h.",
    )
