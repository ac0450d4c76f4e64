"""The sidebar's controls, which choose the subject of every page."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

import core

from ..analysis.data_sets import PRELOADED, UPLOAD, Shelf, Source
from ..analysis.memory import SHARED
from ..analysis.subject import SPLINE, Estimator, Subject
from ..frame.settings import Settings
from ..wording.text import math_line, message, percent, plain, sentences
from ..wording.words import KINDS
from .family import family_subject, pick_family
from .stress import pick_relation

_SUBJECTS = {"example": "This page's example"} | {n: label for n, (label, _) in PRELOADED.items()}
_SUBJECTS |= {UPLOAD: "Your data", "distribution": "A distribution", "formula": "A hazard formula"}
FITS = {family.__name__.lower(): family for family in core.FITTED_FAMILIES}
_ESTIMATES = {"spline": "Smooth spline", "kernel": "Kernel (as R's muhaz)"}
_ESTIMATES |= {code: f"Fitted {family.__name__}" for code, family in FITS.items()}
_GAMMA = family_subject(core.Gamma, {"shape": 2.0, "scale": 1.0})


def fitted(family: type[core.Family]) -> Estimator:
    name = family.__name__
    return Estimator(
        f"Fitted {name}",
        lambda sample: core.fit(sample, family),
        f"core.fit({{}}, core.{name})",
        family,
    )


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
        model = SHARED.remember((code,), lambda: core.from_formula(text))
        settings.note(math_line(f"h(t) = {model.latex}"))
    except core.InputError as error:
        settings.note(message(error))
    return Subject.of_model(label, code, lambda: core.from_formula(text))


def _pick_mode(source: Source, settings: Settings) -> Source:
    modes = source.modes
    if len(modes) < 2:
        return source
    mode = settings.choice("mode", "Failure mode", {"all": "All modes together"} | modes)
    return source if mode == "all" else source.of_mode(modes[mode])


def _at_use_stress(shelf: Shelf, settings: Settings) -> Subject:
    chosen = pick_relation(shelf, settings)
    return Subject(
        f"The model at {chosen.named(chosen.use)}",
        f"{chosen.code}.at({chosen.fitted_as(chosen.use)!r})",
        f"{chosen.key}/{chosen.use!r}",
        lambda: chosen.at(chosen.use),
        unit=shelf.dataset.unit,
        words=shelf.words,
        memory=shelf.memory,
        caution=(
            "This is an extrapolation from other stresses. Its shape, and so each class, is the "
            "fitted model's."
        ),
    )


def _pick_data(shelf: Shelf, settings: Settings, one_group: bool) -> Subject:
    group = "1"
    if len(shelf.groups) > 1 and one_group:
        options = shelf.groups | {"all": "All groups together"}
        if shelf.dataset.stress:
            options["use"] = "The model at the stress in use"
        group = settings.choice("group", "Group", options)
    if group == "use":
        return _at_use_stress(shelf, settings)
    source = _pick_mode(shelf.source(group), settings) if one_group else shelf.source(group)
    if shelf.name == UPLOAD:
        settings.note(f"{plain(shelf.label)}: a link holds the settings, but not the data.")
    else:
        settings.note(f"{shelf.label}. Source: {shelf.dataset.source}.")
    subject = _GAMMA.on(source, _pick_estimator(settings))
    return replace(subject, caution=_late_entry(subject, source))


def _late_entry(subject: Subject, source: Source) -> str:
    if not source.sample.delayed:
        return ""
    entry, start, words = source.sample.first_entry, source.curve.sample.first_entry, source.words
    if start > entry:
        return (
            f"So few {words.many} were watched before {subject.when(start)} that the survival "
            "curve would collapse to 0. It starts there instead, for those that reached that age."
        )
    return sentences(
        f"No {words.one} was watched before {subject.when(entry)}, so survival and averages from 0 "
        "are not measured."
        if entry
        else "",
        f"The survival curve loses {percent(fall)} while few {words.many} are at risk, before "
        f"{subject.when(source.sample.well_watched_from)}. Its level is unsure from there on."
        if (fall := source.curve.fall_among_few) > 0.1
        else "",
        f"The survival curve reaches 0 at {subject.when(source.curve.time[zero - 1])}, in a gap "
        f"before other {words.many} entered. It says nothing of those."
        if (zero := np.count_nonzero(source.curve.steps > 1e-9)) < source.curve.steps.size
        and source.curve.time[zero - 1] < source.sample.entry.max()
        else "",
    )


def pick_subject(
    settings: Settings, shelves: Mapping[str, Shelf], example: str, *, one_group: bool = True
) -> Subject:
    """`example` is the page's own: a preloaded set, or "gamma"."""
    code = settings.choice("subject", "Subject", _SUBJECTS)
    if code == "example" or (code == UPLOAD and UPLOAD not in shelves):
        code = example
    if code == UPLOAD:
        kind = settings.choice(
            "words", "These are lives of", {code: code.capitalize() for code in KINDS}
        )
        shelves = {**shelves, UPLOAD: replace(shelves[UPLOAD], words=KINDS[kind])}
    shelf = shelves.get(code)
    if shelf:
        subject = _pick_data(shelf, settings, one_group)
    elif code == "distribution":
        subject = pick_family(settings)
    elif code == "formula":
        subject = _pick_formula(settings)
    else:
        subject = _GAMMA
        settings.note("Gamma with shape 2: Example 3.3 of Kayid and Alanazi.")
    settings.folding = True
    until = settings.optional_number("until", "Draw up to time")
    kinds = {"pointwise": "At each time", "simultaneous": "Over all times at once"}
    simultaneous = (
        bool(shelf) and settings.choice("bands", "95% bands hold", kinds) == "simultaneous"
    )
    until = until if until is not None and until > 0 else None
    return replace(subject, until=until, simultaneous=simultaneous, shelf=shelf, shelves=shelves)
