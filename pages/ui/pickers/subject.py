"""The sidebar's controls, which choose the subject of every page."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import core
from core.analysis.calls import Call
from core.analysis.data_subject import DataSubject, everyone_in, group_of
from core.analysis.loaded import DRAWN, PRELOADED, UPLOAD, LoadedData
from core.analysis.subject import Subject
from core.questions.verdicts import late_entry
from core.wording.kinds import kind_of
from core.wording.text import capitalized, num, plain, sentences
from core.wording.words import KINDS

from ..data_sets import SHARED
from ..settings.controls import Settings
from ..settings.study import LEVELS
from .estimator import pick_estimator
from .factors import has_other_factors, pick_factors, pick_mode, pick_unit
from .family import family_subject, pick_family
from .formula import pick_formula
from .laboratory import pick_sample
from .repairs import FIRST_FAILURES_ONLY, pick_rate
from .stress import pick_relation

_SUBJECTS = {name: label for name, (label, _) in PRELOADED.items()}
_SUBJECTS |= {UPLOAD: "Your data", "distribution": "A distribution", "formula": "A formula"}
_SUBJECTS[DRAWN] = "A sample from a distribution"
_GAMMA = family_subject(core.Gamma, {"shape": 2.0, "scale": 1.0})


def _at_use_stress(loaded: LoadedData, settings: Settings) -> Subject:
    chosen = pick_relation(loaded, settings)
    label = f"The model at {chosen.named(chosen.use)}"
    build: Call[Any]
    try:
        build, design = chosen.lifetime(chosen.use), chosen.designs[0]
    except core.CannotTell as error:
        build, design = Call(_refuse, str(error)), None
    return Subject(
        f"{label}, for {chosen.named_design(design)}" if design else label,
        build,
        unit=loaded.dataset.unit,
        words=loaded.words,
        caution=(
            "This is an extrapolation from other stresses. Its shape, and so each class, is the "
            "fitted model's."
        ),
    )


def _at_factors(loaded: LoadedData, settings: Settings) -> Subject:
    everyone = everyone_in(loaded)
    try:
        unit = pick_unit(pick_factors(everyone, settings, offer=False), settings)
    except core.InputError as error:
        return replace(everyone.as_model("The model"), build=Call(_refuse, str(error)))
    said = (
        "This is a regression's lifetime at the chosen factors. Its classes are those of "
        "the estimated curve, and have not been tested."
    )
    return replace(unit.subject, caution=" ".join([said, *unit.beyond_data]))


def _refuse(reason: str) -> core.Lifetime:
    raise core.CannotTell(reason)


def _late_start(data: Subject) -> str:
    if data.truth is None or not (start := data.truth.support[0]):
        return ""
    return (
        f"Nothing fails before {num(start)} under this distribution. A sample is judged from age "
        "0, so its hazard rightly shows a rise there."
    )


def _pick_data(loaded: LoadedData, settings: Settings, one_group: bool) -> Subject:
    if loaded.name == UPLOAD:
        settings.note(f"{plain(loaded.label)}: a link holds the settings, but not the data.")
    elif loaded.name != DRAWN:
        settings.note(f"{loaded.label}. Source: {loaded.dataset.source}.")
    settings.topic = "group"
    options = {code: loaded.named(label) for code, label in loaded.groups.items()}
    if len(options) > 1:
        options["all"] = "All groups together"
    else:
        options["1"] = "All together"
    if loaded.stresses:
        options["use"] = "The model at the stress in use"
    if has_other_factors(loaded):
        options["factors"] = "The model at chosen factors"
    group = settings.choice("group", "Group", options) if len(options) > 1 and one_group else "1"
    if group == "use":
        model = _at_use_stress(loaded, settings)
        return replace(model, chosen_part=model.label)
    if group == "factors":
        return replace(_at_factors(loaded, settings), chosen_part=options[group])
    data = group_of(_GAMMA, loaded, group)
    if one_group and loaded.dataset.repairs and (rate := pick_rate(data, group, settings)):
        return replace(rate, chosen_part=_name_of_part(data, options[group]))
    data = pick_mode(data, settings) if one_group else data
    caution = late_entry(data) or _late_start(data)
    part = ""
    if one_group:
        part = _name_of_part(data, options[group], first_only=loaded.first_failures)
    elif loaded.first_failures:
        caution = sentences(FIRST_FAILURES_ONLY, caution)
    settings.topic = "estimate"
    return replace(data.estimated_by(pick_estimator(settings)), caution=caution, chosen_part=part)


def _name_of_part(data: DataSubject, group: str, *, first_only: bool = False) -> str:
    assert data.loaded is not None
    names = [group] if len(data.loaded.groups) > 1 else []
    if data.all_modes:
        names.append(f"{data.words.failure}s by {data.label}")
    if first_only:
        names.append(f"first {data.words.failure}s only")
    return capitalized(", ".join(names)) if len(data.loaded.groups) == 1 else ", ".join(names)


def _pick_words(upload: LoadedData, settings: Settings) -> LoadedData:
    usual = kind_of(upload.label, upload.dataset)
    labels = {code: label for code, (label, _) in KINDS.items()}
    kind = settings.choice("words", "These are", labels, usual)
    return upload.of_kind(kind) if kind == settings.get("words") else upload


def pick_subject(
    settings: Settings, on_offer: Mapping[str, LoadedData], example: str, *, one_group: bool = True
) -> Subject:
    """`example` is the page's own: a preloaded set, or "gamma"."""
    options = {"example": f"Example: {_SUBJECTS.get(example, 'a gamma distribution')}"} | _SUBJECTS
    code = settings.choice("subject", "Data or distribution", options)
    if code == "example" or (code == UPLOAD and UPLOAD not in on_offer):
        code = example
    if code == UPLOAD:
        on_offer = {**on_offer, UPLOAD: _pick_words(on_offer[UPLOAD], settings)}
    refusal = ""
    if code == DRAWN:
        try:
            on_offer = {**on_offer, DRAWN: pick_sample(settings, two_designs=not one_group)}
        except core.InputError as error:
            refusal = str(error)
    loaded = on_offer.get(code)
    if refusal:
        subject = Subject("The sample", Call(_refuse, refusal))
    elif loaded:
        subject = _pick_data(loaded, settings, one_group)
    elif code == "distribution":
        subject = pick_family(settings)
    elif code == "formula":
        subject = pick_formula(settings)
    else:
        subject = _GAMMA
        settings.note("Gamma with shape 2: Example 3.3 of Kayid and Alanazi.")
    settings.topic = "level" if loaded else "planning"
    level = int(settings.choice("level", "Confidence level", LEVELS, "95")) / 100
    settings.folding, settings.topic = True, "until"
    until = settings.optional_number("until", "Draw up to time")
    settings.topic = "bands"
    kinds = {"pointwise": "At each time", "simultaneous": "Over all times at once"}
    simultaneous = bool(loaded) and settings.choice("bands", "Bands hold", kinds) == "simultaneous"
    settings.topic = ""
    if code == UPLOAD:
        settings.switch("measures", "Put the papers' measures in the report")
    until = until if until is not None and until > 0 else None
    return replace(
        subject,
        until=until,
        simultaneous=simultaneous,
        level=level,
        loaded=loaded,
        on_offer=on_offer,
        memory=loaded.memory if loaded else SHARED,
    )
