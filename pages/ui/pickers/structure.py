"""Controls for a system of unlike parts: its structure, and a lifetime for each part."""

from dataclasses import dataclass, replace

import numpy as np

import core
from core.analysis.calls import Call
from core.analysis.data_subject import group_of
from core.analysis.subject import Subject

from ..data_sets import SHARED
from ..settings.controls import Settings
from .family import pick_family

CLASSICS = {
    "pump": ("A pump and two of three", "series(pump, k_of_n(2, a, b, c))"),
    "bridge": (
        "The bridge",
        "parallel(series(a, b), series(c, d), series(a, e, d), series(c, e, b))",
    ),
    "spare_parts": ("A spare for each part", "series(parallel(a, b), parallel(c, d))"),
    "spare_chain": ("A spare for the whole", "parallel(series(a, b), series(c, d))"),
    "standby": ("A pump with a cold spare", "series(standby(main, spare), valve)"),
    "supply": ("A shared supply", "parallel(series(supply, a), series(supply, b), c)"),
}
OWN, _LONGER = "own", 2
_FIRST = next(iter(CLASSICS))


@dataclass(frozen=True)
class Built:
    structure: core.Structure
    parts: dict[str, Subject]
    whole: Subject
    is_example: bool
    """Whether the reader has neither chosen nor typed a structure."""


def _sources(subject: Subject) -> dict[str, Subject]:
    """The lifetimes that the subject's data offer, by their codes in the URL."""
    found = {"subject": subject}
    if subject.loaded and len(subject.loaded.groups) > 1:
        found |= {f"group{c}": group_of(subject, subject.loaded, c) for c in subject.loaded.groups}
    if subject.data and len((source := subject.data.all_modes or subject.data).modes) > 1:
        found |= {f"mode{code}": source.of_mode(mode) for code, mode in source.modes.items()}
    return found


def pick_part(
    subject: Subject,
    sources: dict[str, Subject],
    name: str,
    own: bool,
    settings: Settings,
    label: str = "Its life",
) -> Subject:
    """With `own`, it starts out with a distribution, and so unlike the others."""
    labels = {code: source.label for code, source in sources.items()}
    labels |= {"subject": "As chosen in the sidebar", OWN: "A distribution"}
    code = settings.choice(f"life_{name}", label, labels, OWN if own else "subject")
    if code != OWN:
        return sources[code]
    scale = _LONGER * min(subject.typical, subject.informed[1])
    return pick_family(settings, f"part_{name}", scale=scale)


def pick_structure(subject: Subject, settings: Settings) -> Built:
    classic = settings.choice(
        "classic", "Start from", {code: each[0] for code, each in CLASSICS.items()}
    )
    text = settings.line(f"structure_{classic}", "Structure", CLASSICS[classic][1])
    structure, sources = SHARED.remember(core.parse_structure, text), _sources(subject)
    shown = settings.choice("part", "Part", {name: name for name in structure.names})
    parts = {
        name: pick_part(
            subject,
            sources,
            name,
            name == "pump" and not subject.loaded,
            settings if name == shown else settings.unseen(),
        )
        for name in structure.names
    }
    reach = [part.informed[1] for part in parts.values() if part.data or part.ages]
    estimated = any(part.estimate for part in parts.values())
    built = {
        name: part.build if part.estimate or not part.data else part.build.attribute("model")
        for name, part in parts.items()
    }
    whole = replace(
        subject.as_model("The system"),
        build=Call(core.estimated_system if estimated else core.system, text, built),
        ages=None,
    )
    if reach:
        last = min(*reach, float(np.nan_to_num(whole.model.quantile(0.995), nan=np.inf)))
        whole = replace(whole, ages=(last / 100, last))
    is_example = classic == _FIRST and text == CLASSICS[classic][1]
    return Built(structure, parts, whole, is_example)
