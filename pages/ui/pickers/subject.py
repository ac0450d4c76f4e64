"""The sidebar's controls, which choose the subject of every page."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import core

from ..analysis.data_sets import PRELOADED, UPLOAD, LoadedData
from ..analysis.memory import SHARED
from ..analysis.subject import SPLINE, DataSubject, Estimator, Subject
from ..frame.settings import Settings
from ..wording.text import math_line, message, plain
from ..wording.verdicts import late_entry
from ..wording.words import KINDS
from .family import family_subject, pick_family
from .stress import pick_relation

_SUBJECTS = {"example": "This page's example"} | {n: label for n, (label, _) in PRELOADED.items()}
_SUBJECTS |= {UPLOAD: "Your data", "distribution": "A distribution", "formula": "A hazard formula"}
FITS = {family.__name__.lower(): family for family in core.FITTED_FAMILIES}
_ESTIMATES = {"spline": "Smooth spline", "kernel": "Kernel (as R's muhaz)"}
_ESTIMATES |= {code: f"Fitted {family.__name__}" for code, family in FITS.items()}
LEVELS = {code: f"{code}%" for code in ("80", "90", "95", "99")}
_GAMMA = family_subject(core.Gamma, {"shape": 2.0, "scale": 1.0})


def fitted(family: type[core.Family]) -> Estimator:
    name, build = family.__name__, partial(core.fit, family=family)
    return Estimator(f"Fitted {name}", build, f"core.fit({{}}, core.{name})", fits=True)


def _pick_spline(settings: Settings) -> Estimator:
    hint = "0 is what the data choose. Each step multiplies the penalty on bends by ten."
    factor = 10.0 ** settings.slider("smoothness", "Smoothness", -3, 3, 0, 0.5, hint)
    if factor == 1:
        return SPLINE
    code = f"core.spline_hazard({{}}, smoothness={factor!r})"
    return replace(
        SPLINE, build=lambda sample: core.spline_hazard(sample, smoothness=factor), code=code
    )


def _pick_kernel(settings: Settings) -> Estimator:
    kinds = {"local": "Local", "global": "Global", "fixed": "Fixed"}
    bandwidth: str | float = settings.choice("bandwidth", "Bandwidth", kinds)
    if bandwidth == "fixed":
        width = settings.optional_number(
            "kernel_width", "Width", hint="Left empty, it is the best global one."
        )
        bandwidth = "global" if width is None else width
    end = settings.optional_number(
        "kernel_end", "End of range", hint="Left empty, it is where ten units remain at risk."
    )
    return Estimator(
        "Kernel estimate",
        lambda sample: core.kernel_hazard(sample, bandwidth, points=1000, end=end),
        f"core.kernel_hazard({{}}, {bandwidth!r}, points=1000, end={end!r})",
    )


def _pick_estimator(settings: Settings) -> Estimator:
    code = settings.choice("estimate", "Estimate of the hazard", _ESTIMATES)
    if code in FITS:
        return fitted(FITS[code])
    return _pick_spline(settings) if code == "spline" else _pick_kernel(settings)


def _pick_formula(settings: Settings) -> Subject:
    hint = "Use t or x, + - * / ^, and functions such as exp, ln, sqrt, min and max."
    text = settings.line("formula", "Hazard h(t)", "0.2 + t^2", hint)
    label, code = f"h(t) = {text.rpartition('=')[2].strip()}", f"core.from_formula({text!r})"
    try:
        model = SHARED.remember(core.from_formula, text)
        settings.note(math_line(f"h(t) = {model.latex}"))
    except core.InputError as error:
        settings.note(message(error))
    return Subject(label, code, partial(core.from_formula, text))


def _pick_mode(source: DataSubject, settings: Settings) -> DataSubject:
    modes = source.modes
    if len(modes) < 2:
        return source
    mode = settings.choice("mode", "Failure mode", {"all": "All modes together"} | modes)
    return source if mode == "all" else source.of_mode(modes[mode])


def _at_use_stress(loaded: LoadedData, settings: Settings) -> Subject:
    chosen = pick_relation(loaded, settings)
    return Subject(
        f"The model at {chosen.named(chosen.use)}",
        f"{chosen.code}.at({chosen.fitted_as(chosen.use)!r})",
        partial(chosen.at, chosen.use),
        unit=loaded.dataset.unit,
        words=loaded.words,
        caution=(
            "This is an extrapolation from other stresses. Its shape, and so each class, is the "
            "fitted model's."
        ),
    )


def _pick_data(loaded: LoadedData, settings: Settings, one_group: bool) -> Subject:
    group = "1"
    if len(loaded.groups) > 1 and one_group:
        options = loaded.groups | {"all": "All groups together"}
        if loaded.dataset.stress:
            options["use"] = "The model at the stress in use"
        group = settings.choice("group", "Group", options)
    if group == "use":
        return _at_use_stress(loaded, settings)
    data = _GAMMA.group(loaded, group)
    data = _pick_mode(data, settings) if one_group else data
    if loaded.name == UPLOAD:
        settings.note(f"{plain(loaded.label)}: a link holds the settings, but not the data.")
    else:
        settings.note(f"{loaded.label}. Source: {loaded.dataset.source}.")
    return replace(data.estimated_by(_pick_estimator(settings)), caution=late_entry(data))


def pick_subject(
    settings: Settings, on_offer: Mapping[str, LoadedData], example: str, *, one_group: bool = True
) -> Subject:
    """`example` is the page's own: a preloaded set, or "gamma"."""
    code = settings.choice("subject", "Subject", _SUBJECTS)
    if code == "example" or (code == UPLOAD and UPLOAD not in on_offer):
        code = example
    if code == UPLOAD:
        kind = settings.choice(
            "words", "These are lives of", {code: code.capitalize() for code in KINDS}
        )
        on_offer = {**on_offer, UPLOAD: replace(on_offer[UPLOAD], words=KINDS[kind])}
    loaded = on_offer.get(code)
    if loaded:
        subject = _pick_data(loaded, settings, one_group)
    elif code == "distribution":
        subject = pick_family(settings)
    elif code == "formula":
        subject = _pick_formula(settings)
    else:
        subject = _GAMMA
        settings.note("Gamma with shape 2: Example 3.3 of Kayid and Alanazi.")
    level = int(settings.choice("level", "Confidence level", LEVELS, "95")) / 100
    settings.folding = True
    until = settings.optional_number("until", "Draw up to time")
    kinds = {"pointwise": "At each time", "simultaneous": "Over all times at once"}
    simultaneous = bool(loaded) and settings.choice("bands", "Bands hold", kinds) == "simultaneous"
    until = until if until is not None and until > 0 else None
    return replace(
        subject,
        until=until,
        simultaneous=simultaneous,
        level=level,
        loaded=loaded,
        on_offer=on_offer,
    )
