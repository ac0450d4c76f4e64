"""The means on the quantile scale (section 6 of the paper)."""

from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

import core
from core.checks import FloatArray
from core.models.transformed import log_transformation, power_transformation
from core.models.weighted import proportional_hazards

from .. import controls, display, figures
from ..figures import Curve, Figure
from ..subject import Subject
from ..text import num
from . import common
from .means import stacked

_VIEWS = {
    "own": "The subject",
    "transformed": "A transformation (Theorem 6.3)",
    "proportional": "Proportional hazards",
}
_NAMES = dict(zip(figures.MEANS, ("QA, arithmetic", "QG, geometric", "QH, harmonic"), strict=True))
_AXIS = "Share failed, u"


def _shares(subject: Subject) -> FloatArray:
    first, last = 1 - subject.model.survival(np.array(subject.span))
    return np.linspace(first, min(last, 0.99), 51)[1:]


def _figure(
    title: str, y_title: str, model: core.Lifetime, u: FloatArray, from_zero: bool
) -> Figure:
    curves = [Curve("Hazard quantile function", u, core.hazard_quantile(model, u), figures.HAZARD)]
    rows = stacked(core.quantile_means(model, u, from_zero=from_zero))
    curves += [
        Curve(_NAMES[name], u, row, figures.MEANS[name])
        for name, row in zip(_NAMES, rows, strict=True)
    ]
    return Figure(title, _AXIS, y_title, curves, log_y=from_zero, height=360)


def show(subject: Subject) -> None:
    st.markdown(
        "Let $Q(u)$ be the age by which a share $u$ has failed. The hazard quantile function is "
        "$h(Q(u))$, and QA, QG and QH are the plain means up to that age: weighted means with the "
        "weight $Q'(u)$."
    )
    left, right = st.columns([1, 2], gap="medium")
    model, u = subject.model, _shares(subject)
    with left:
        view = controls.choice("quantile_view", "Show", _VIEWS, radio=True)
        make: Callable[[], Figure]
        if view == "own":
            from_zero = model.support[0] > 0 and controls.switch(
                "from_zero", "Divide by Q(u), as printed"
            )
            if model.support[0] > 0:
                st.caption(
                    "The support starts above 0. A mean divides by Q(u) − Q(0); Example 6.1 "
                    "divides by Q(u), which can reverse the order."
                )
            make = partial(_figure, "Quantile means", subject.rate_title(), model, u, from_zero)
        elif view == "transformed":
            if (
                controls.choice(
                    "map", "New lifetime", {"power": "T^p", "log": "ln(1 + T / median)"}
                )
                == "power"
            ):
                transformation = power_transformation(
                    controls.slider("map_power", "Power p", 0.25, 3, 0.5, 0.25)
                )
            else:
                transformation = log_transformation(subject.typical)
            st.caption(
                "An increasing map of the lifetime maps its quantile function the same way, and "
                "the means follow from that."
            )
            make = partial(
                _figure,
                "Quantile means after the transformation",
                "Hazard on the new scale",
                core.transformed(model, transformation),
                u,
                False,
            )
        else:
            theta = controls.slider("theta", "Hazard multiplied by θ", 1.25, 5, 2, 0.25)
            st.caption(
                "At equal ages every mean is θ times the baseline's. At equal shares failed it is "
                "not: it is θ times the baseline's at the share 1 − (1 − u)^(1/θ)."
            )
            make = partial(_proportional, model, u, theta)
    with right:
        display.chart(make())
        common.caption(
            "These curves are read off the estimate; the main chart has its bands."
            * bool(subject.source)
        )


def _proportional(model: core.Lifetime, u: FloatArray, theta: float) -> Figure:
    scaled, ages = proportional_hazards(model, theta), model.quantile(u)
    with np.errstate(all="ignore"):
        by_share = stacked(core.quantile_means(scaled, u)) / stacked(core.quantile_means(model, u))
    by_age = (
        core.weighted_means(scaled, ages).arithmetic / core.weighted_means(model, ages).arithmetic
    )
    curves = [Curve(f"At equal ages: θ = {num(theta)}", u, by_age, figures.REFERENCE)]
    curves += [
        Curve(_NAMES[name], u, row, figures.MEANS[name])
        for name, row in zip(_NAMES, by_share, strict=True)
    ]
    return Figure(
        "Proportional hazards on the two scales",
        _AXIS,
        "New mean / baseline mean",
        curves,
        height=360,
    )
