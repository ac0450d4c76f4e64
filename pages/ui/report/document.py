"""The report: the pages' own views of one subject, as one HTML file."""

import datetime
import itertools
import tomllib
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from importlib import metadata
from pathlib import Path

from ..analysis.data_sets import UPLOAD, LoadedData
from ..analysis.subject import Subject
from ..frame import registry
from ..frame.settings import Control, Progress, Settings
from ..frame.view import View
from ..pickers.factors import has_other_factors
from ..pickers.subject import pick_subject
from ..server.deadline import LONG_SECONDS
from ..wording.text import message, num, printable
from . import account
from .printing import TEMPLATE

Values = Mapping[str, Mapping[str, str]]
"""The settings of each page."""

_BETWEEN_GROUPS = ("groups", "stress", "clock")
_OF_ONE_GROUP = {
    "start": ("summary", "modes", "removal", "fits", "populations", "paper"),
    "relative_aging": ("classes",),
    "decisions": ("replace", "burn_in", "forecast"),
}
_MOST_GROUPS_IN_FULL = 3


@dataclass(frozen=True)
class _Part:
    chapter: str
    view: View
    subject: Subject
    settings: Settings


def version() -> str:
    try:
        return metadata.version("aginglab")
    except metadata.PackageNotFoundError:
        project = tomllib.loads(
            (Path(__file__).parents[3] / "pyproject.toml").read_text(encoding="utf-8")
        )
        return str(project["project"]["version"])


def make(
    values: Values, on_offer: Mapping[str, LoadedData], example: str, progress: Progress
) -> str:
    """`example` is the subject if the settings name none."""
    sidebar = Settings(values.get("start", {}))
    subject = pick_subject(sidebar, on_offer, example)
    chapters, methods = _chapters(_parts(values, subject, example), progress)
    reading = subject.loaded.dataset.reading if subject.loaded else None
    document = TEMPLATE.document(
        title=f"Aging report: {subject.loaded.label if subject.loaded else subject.label}",
        made=f"Aging Lab {version()}, {datetime.date.today():%Y-%m-%d}.",
        warnings=map(message, [each.text for each in reading.concerns] if reading else []),
        chapters=chapters,
        methods=methods,
        settings=_listed(sidebar.controls),
    )
    return printable(str(document))


def _chapters(
    parts: list[_Part], progress: Progress
) -> tuple[list[tuple[str, list[str]]], dict[str, Sequence[str]]]:
    """Each chapter's heading and sections, and each view's method."""
    sections, methods = [], {}
    # Charts are drawn by another engine, which can work while the next view is computed.
    with ThreadPoolExecutor(1) as printer:
        for done, part in enumerate(parts):
            progress(done / len(parts))
            # Nobody waits on one view of a report, and only a visitor's own file can be large.
            uploaded = part.subject.loaded and part.subject.loaded.name == UPLOAD
            view = replace(part.view, seconds=LONG_SECONDS) if uploaded else part.view
            result = view(part.subject, part.settings, partial(progress, done / len(parts)))
            sections.append(
                printer.submit(
                    TEMPLATE.section, part.view.title, result, _listed(part.settings.controls)
                )
            )
            methods[part.view.title] = result.method
    runs = itertools.groupby(zip(parts, sections, strict=True), lambda each: each[0].chapter)
    return [(chapter, [each.result() for _, each in own]) for chapter, own in runs], methods


def _parts(values: Values, subject: Subject, example: str) -> list[_Part]:
    def of(chapter: str, name: str, codes: tuple[str, ...], **changed: str) -> list[_Part]:
        page, own = registry.pages()[name], {**values.get(name, {}), **changed}
        chosen = pick_subject(Settings(own), subject.on_offer, example, one_group=page.one_group)
        views = page.views_for(chosen, Settings(own))
        wanted = [
            code
            for code in codes
            if code != "forecast" or own.get("fleet") or _has_survivors(chosen)
        ]
        return [
            _Part(chapter, views[code], chosen, Settings(own)) for code in wanted if code in views
        ]

    parts, groups = [], subject.loaded.groups if subject.loaded else {}
    if groups:
        parts.append(
            _Part("The data", View("reading", "What was read", account.view), subject, Settings())
        )
    if subject.loaded and subject.loaded.dataset.repairs:
        parts += of("Repairs", "repairs", ("trend", "fleets", "units", "next"))
    if len(groups) > 1:
        parts += of(
            "Which lasts longer",
            "two_designs",
            ("verdict", *_BETWEEN_GROUPS) if len(groups) == 2 else _BETWEEN_GROUPS,
        )
    if subject.loaded and has_other_factors(subject.loaded):
        parts += of("What matters", "factors", ("effects", "aging"))
    chapters: list[tuple[str, dict[str, str]]] = [(subject.label, {})]
    if 1 < len(groups) <= _MOST_GROUPS_IN_FULL and "group" not in values.get("start", {}):
        chapters = [(label, {"group": code}) for code, label in groups.items()]
    for place, (label, changed) in enumerate(chapters):
        for name, codes in _OF_ONE_GROUP.items():
            # The probability plot has all groups already.
            parts += of(
                f"How it ages, and what to do: {label}",
                name,
                tuple(c for c in codes if c != "paper" or place == 0),
                **changed,
            )
    return parts


def _has_survivors(subject: Subject) -> bool:
    return subject.data is not None and subject.data.sample.failures < subject.data.sample.size


def _listed(controls: list[Control]) -> str:
    def shown(control: Control) -> str:
        if control.kind in ("choice", "radio"):
            return str(control.shape[control.value])
        if control.kind == "several":
            return ", ".join(control.shape[code] for code in control.value)
        if control.kind == "switch":
            return "yes"
        return control.value if control.kind == "line" else num(control.value, 8)

    return "; ".join(
        f"{each.label}: {shown(each)}"
        for each in controls
        if each.value not in (None, "") and each.value is not False
    )
