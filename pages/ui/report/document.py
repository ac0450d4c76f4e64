"""The report: the pages' own views of one subject, as one HTML file."""

import datetime
import itertools
import tomllib
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from html import escape
from importlib import metadata
from pathlib import Path

from ..analysis.data_sets import Shelf
from ..analysis.subject import Subject
from ..frame import registry
from ..frame.settings import Control, Progress, Settings
from ..frame.view import View
from ..pickers.subject import pick_subject
from ..wording.text import message, num
from . import account, printing

Values = Mapping[str, Mapping[str, str]]
"""The settings of each page."""

_BETWEEN_GROUPS = ("groups", "stress", "clock")
_OF_ONE_GROUP = {
    "start": ("summary", "modes", "removal", "fits", "paper"),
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


def make(values: Values, shelves: Mapping[str, Shelf], example: str, progress: Progress) -> str:
    """`example` is the subject if the settings name none."""
    sidebar = Settings(values.get("start", {}))
    subject = pick_subject(sidebar, shelves, example)
    body, methods = _chapters(_parts(values, subject, example), progress)
    body.append("<h2>Methods and settings</h2>")
    body += [
        f"<p><b>{escape(title)}</b> {printing.inline(' '.join(texts))}</p>"
        for title, texts in methods.items()
        if texts
    ]
    body.append(f"<p><b>Settings</b> {escape(_listed(sidebar.controls))}</p>")
    reading = subject.shelf.dataset.reading if subject.shelf else None
    warnings = [printing.warning(message(each)) for each in (reading.warnings if reading else [])]
    made = f"<p class='note'>Aging Lab {escape(version())}, {datetime.date.today():%Y-%m-%d}.</p>"
    return printing.document(
        f"Aging report: {subject.shelf.label if subject.shelf else subject.label}",
        [made, *warnings, *body],
    )


def _chapters(parts: list[_Part], progress: Progress) -> tuple[list[str], dict[str, Sequence[str]]]:
    """The HTML, and each view's method."""
    sections, methods = [], {}
    # Charts are drawn by another engine, which can work while the next view is computed.
    with ThreadPoolExecutor(1) as printer:
        for done, part in enumerate(parts):
            progress(done / len(parts))
            result = part.view(part.subject, part.settings)
            sections.append(
                printer.submit(
                    printing.section, part.view.title, result, _listed(part.settings.controls)
                )
            )
            methods[part.view.title] = result.method
    body = []
    for chapter, own in itertools.groupby(
        zip(parts, sections, strict=True), lambda each: each[0].chapter
    ):
        body += [f"<h2>{escape(chapter)}</h2>", *(section.result() for _, section in own)]
    return body, methods


def _parts(values: Values, subject: Subject, example: str) -> list[_Part]:
    def of(chapter: str, name: str, codes: tuple[str, ...], **changed: str) -> list[_Part]:
        page, own = registry.pages()[name], {**values.get(name, {}), **changed}
        chosen = pick_subject(Settings(own), subject.shelves, example, one_group=page.one_group)
        views = page.views_for(chosen, Settings(own))
        wanted = [
            code
            for code in codes
            if code != "forecast" or own.get("fleet") or _has_survivors(chosen)
        ]
        return [
            _Part(chapter, views[code], chosen, Settings(own)) for code in wanted if code in views
        ]

    parts, groups = [], subject.shelf.groups if subject.shelf else {}
    if groups:
        parts.append(
            _Part("The data", View("reading", "What was read", account.view), subject, Settings())
        )
    if len(groups) > 1:
        parts += of(
            "Which lasts longer",
            "two_designs",
            ("verdict", *_BETWEEN_GROUPS) if len(groups) == 2 else _BETWEEN_GROUPS,
        )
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
    return (
        subject.source is not None and subject.source.sample.failures < subject.source.sample.size
    )


def _listed(controls: list[Control]) -> str:
    def shown(control: Control) -> str:
        if control.kind in ("choice", "radio"):
            return str(control.shape[control.value])
        if control.kind == "switch":
            return "yes"
        return control.value if control.kind == "line" else num(control.value, 8)

    return "; ".join(
        f"{each.label}: {shown(each)}"
        for each in controls
        if each.value not in (None, "") and each.value is not False
    )
