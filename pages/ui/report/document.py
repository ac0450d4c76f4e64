"""The report as one HTML file: findings, evidence, the data, the assumptions and the methods."""

import datetime
import tomllib
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from importlib import metadata
from pathlib import Path

import core
from core.analysis.subject import Subject
from core.questions import plan
from core.wording.text import message, num, printable, sentences
from pages.views.your_data import account

from ..frame.exports import why_no_pictures
from ..frame.view import Result, View
from ..server.deadline import LONG_SECONDS
from ..settings.controls import Control, Progress, Settings
from . import group_lives, measures
from .contents import Contents, Part
from .printing import TEMPLATE

_MEASURES = View("measures", "The papers' measures", measures.view, unmoved_by="group")
_GROUP_LIVES = View("lives", "The life of each group", group_lives.view, unmoved_by="group")
_FOR_FINDINGS = 0.3  # of the work
_DECLINED = "Replacement, overhaul and burn-in were asked for, but they apply only to equipment."


def version() -> str:
    try:
        return metadata.version("aginglab")
    except metadata.PackageNotFoundError:
        project = tomllib.loads(
            (Path(__file__).parents[3] / "pyproject.toml").read_text(encoding="utf-8")
        )
        return str(project["project"]["version"])


def result_of(part: Part, check: Progress, share: float = 0) -> Result:
    """Nobody waits on one view of a report, so each has long."""
    part.settings.controls.clear()
    view = replace(part.view, seconds=LONG_SECONDS)
    return view(part.subject, part.settings, partial(check, share))


def as_html(contents: Contents, progress: Progress) -> str:
    subject = contents.subject
    with core.time_limit(LONG_SECONDS, partial(progress, 0)):
        findings = [(each, each.picture) for each in contents.findings]
    own = Settings(contents.values.get("weighted_means", {}))
    parts = list(contents.evidence)
    if group_lives.is_wanted(subject):
        parts.append(Part(_GROUP_LIVES, subject, Settings(), _GROUP_LIVES.title))
    if contents.has_measures:
        parts.append(Part(_MEASURES, subject, own, ""))
    sections, methods = [], {"Findings": [plan.method(subject.level)]} if subject.loaded else {}
    # Charts are drawn by another engine, which can work while the next view is computed.
    printer = ThreadPoolExecutor(1)
    try:
        first_page = printer.submit(TEMPLATE.findings, findings)
        for done, part in enumerate(parts):
            progress(share := _FOR_FINDINGS + (1 - _FOR_FINDINGS) * done / len(parts))
            result = result_of(part, progress, share)
            chosen = _listed(part.settings.controls, part.settings.values)
            sections.append(printer.submit(TEMPLATE.section, part.title, result, chosen))
            methods.setdefault(part.view.title, []).extend(result.method)
        evidence = [each.result() for each in sections]
        measured = evidence.pop() if contents.has_measures else ""
    finally:
        printer.shutdown(cancel_futures=True)
    document = TEMPLATE.document(
        title=f"Aging report: {subject.label}",
        made=f"Aging Lab {version()}, {datetime.date.today():%Y-%m-%d}",
        about=plan.describe(subject),
        found=first_page.result(),
        assurance=sentences(plan.say_left_out(subject), plan.assurance(subject)),
        changes=contents.changes,
        lacks=list(filter(None, [why_no_pictures(), _DECLINED if contents.declined else ""])),
        evidence=evidence,
        measured=measured,
        data=_data(subject),
        assumptions=_assumptions(subject),
        methods=_once_each(methods),
        settings=_listed(contents.sidebar.controls, contents.sidebar.values),
    )
    return printable(str(document))


def _data(subject: Subject) -> object:
    if subject.loaded is None:
        return ""
    found = account(subject.loaded, with_assumptions=False)
    tables = [*found.more, *found.details] or found.shown
    source = "" if found.more else found.reading
    return TEMPLATE.section("", Result(found.answer, reading=source, more=tables), "")


def _assumptions(subject: Subject) -> list[str]:
    if subject.loaded is None:
        return ["The distribution is taken as given."]
    reading, words = subject.loaded.reading, subject.words
    usual = [f"The {words.many} are taken to be independent of each other."]
    if (sample := subject.loaded.everyone).failures < sample.size:
        usual.append(
            f"Those {words.lasting} when last seen are taken to be like the others of that "
            f"{words.age}, and not to have left because their {words.failure} was near."
        )
    doubts = [each.text for each in reading.concerns] + [each.text for each in reading.assumptions]
    return [*map(message, doubts), *usual]


def _once_each(methods: Mapping[str, list[str]]) -> dict[str, list[str]]:
    seen: set[str] = set()
    fresh = {}
    for title, texts in methods.items():
        fresh[title] = [each for each in dict.fromkeys(texts) if each not in seen]
        seen.update(texts)
    return fresh


def _listed(controls: list[Control], given: Mapping[str, str]) -> str:
    """Those that the reader set, and every number."""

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
        if each.value not in (None, "") and each.value is not False and each.name != "subject"
        if each.name in given or (each.kind in ("number", "slider", "whole") and each.value)
    )
