"""The sidebar, which chooses the subject of every page."""

from dataclasses import dataclass, replace

import streamlit as st

import core
from core.estimation.fits.fitting import FITTED_FAMILIES

from . import controls, settings, sources
from .cache import remember
from .family_picker import family_subject, pick_family
from .subject import Estimator, Subject
from .text import counted, formula, guarded, plain

SPLINE = Estimator("Spline estimate", core.spline_hazard, "core.spline_hazard({})")
_SUBJECTS = {"example": "This page's example", **sources.PRELOADED}
_SUBJECTS |= {
    sources.UPLOAD: "Your data",
    "distribution": "A distribution",
    "formula": "A hazard formula",
}
_FITS = {family.__name__.lower(): family for family in FITTED_FAMILIES}
_ESTIMATES = {"spline": "Smooth spline", "kernel": "Kernel (as R's muhaz)"}
_ESTIMATES |= {code: f"Fitted {family.__name__}" for code, family in _FITS.items()}


@dataclass(frozen=True)
class Selection:
    subject: Subject
    shelf: str | None
    """The code of the data set that the subject comes from."""
    estimator: Estimator


def _pick_estimator() -> Estimator:
    code = controls.choice("estimate", "Estimate of the hazard", _ESTIMATES)
    if code in _FITS:
        family = _FITS[code]
        call = f"core.fit({{}}, core.{family.__name__}).model"
        return Estimator(f"Fitted {family.__name__}", lambda sample: core.fit(sample, family), call)
    if code == "spline":
        hint = "0 is what the data choose. Each step multiplies the penalty on bends by ten."
        power = controls.slider("smoothness", "Smoothness", -3, 3, 0, 0.5, hint)
        factor = 10.0**power
        call = f"core.spline_hazard({{}}, smoothness={factor!r})"
        return (
            replace(SPLINE, build=lambda s: core.spline_hazard(s, smoothness=factor), code=call)
            if power
            else SPLINE
        )
    bandwidth: str | float = controls.choice(
        "bandwidth", "Bandwidth", {"local": "Local", "global": "Global", "fixed": "Fixed"}
    )
    if bandwidth == "fixed":
        width = controls.optional_number(
            "kernel_width", "Width", None, "Left empty, it is the best global one."
        )
        bandwidth = "global" if width is None else width
    end = controls.optional_number(
        "kernel_end", "End of range", None, "Left empty, it is where ten units remain at risk."
    )
    return Estimator(
        "Kernel estimate",
        lambda sample: core.kernel_hazard(sample, bandwidth, points=1000, end=end),
        f"core.kernel_hazard({{}}, {bandwidth!r}, points=1000, end={end!r})",
    )


def _pick_formula() -> Subject:
    hint = "Use t or x, + - * / ^, and functions such as exp, ln, sqrt, min and max."
    text = controls.line("formula", "Hazard h(t)", "0.2 + t^2", hint)
    subject = Subject.of_model(
        f"h(t) = {text.rpartition('=')[2].strip()}",
        f"core.from_formula({text!r})",
        lambda: core.from_formula(text),
    )
    with guarded():
        formula("h(t) = " + remember((subject.key, "latex"), lambda: core.from_formula(text).latex))
    return subject


def pick_subject(example: str, *, one_group: bool) -> Selection:
    """`example` is the page's own: a preloaded set, or "gamma"."""
    code = controls.choice("subject", "Subject", _SUBJECTS)
    if code == sources.UPLOAD and sources.uploaded() is None:
        code = "example"
    code = example if code == "example" else code
    estimator, shelf = SPLINE, sources.shelves().get(code)
    if shelf:
        group = "1"
        if len(shelf.groups) > 1 and one_group:
            group = controls.choice("group", "Group", shelf.groups | {"all": "All groups together"})
        source = shelf.source(group)
        if code == sources.UPLOAD:
            origin = "A link to this view holds the settings, but the data do not travel with it."
        else:
            origin = f"Source: {shelf.dataset.source}."
        size = (
            f": {counted(source.sample.size, 'unit')}, {source.sample.failures:,} failed"
            if one_group
            else ""
        )
        st.caption(f"{plain(shelf.label)}{size}. {origin}")
        estimator = _pick_estimator()
        subject = Subject.of_sample(source, estimator)
    elif code == "distribution":
        subject = pick_family()
    elif code == "formula":
        subject = _pick_formula()
    else:
        subject = family_subject(core.Gamma, {"shape": 2.0, "scale": 1.0})
        st.caption("Gamma with shape 2: Example 3.3 of Kayid and Alanazi.")
    with st.expander("View", expanded=bool(settings.get("until") or settings.get("bands"))):
        until = controls.optional_number("until", "Draw up to time", None)
        kinds = {"pointwise": "At each time", "simultaneous": "Over all times at once"}
        simultaneous = (
            bool(shelf) and controls.choice("bands", "95% bands hold", kinds) == "simultaneous"
        )
    return Selection(
        replace(subject, until=until, simultaneous=simultaneous), code if shelf else None, estimator
    )
