"""The papers' examples, the walkthroughs and the templates, which are data: see the TOML files."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl


@dataclass(frozen=True)
class Preset:
    title: str
    link: str
    """The settings, written as a URL's query."""
    text: str = ""
    question: str = ""
    answer: str = ""
    walkthrough: str = ""
    """On a first step, the title of its walkthrough, if the page has several."""
    controls: Sequence[str] = ()
    """The sidebar's settings that a step names. In Present they move beside its picture."""
    shows_headline: bool = False
    """Whether the question is about the view's headline. Otherwise that waits for the answer."""
    shows: str = ""
    """For an exercise, or a step on the page Your data: the view that it shows, as page/code."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """And the options with which that file is read."""

    @property
    def settings(self) -> dict[str, str]:
        return parse_link(self.link)


def parse_link(query: str) -> dict[str, str]:
    """A URL's query in which + is a plus sign, as in a formula."""
    return dict(parse_qsl(query.replace("+", "%2B")))


@cache
def _load(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))


def templates() -> dict[str, dict[str, str]]:
    """Small files of each kind, by name, each with a title and its text."""
    return _load("templates.toml")


def formulas() -> dict[str, dict[str, Any]]:
    """Published families, each with a title, a source, a text and values for its parameters."""
    return _load("formulas.toml")


@cache
def _read(name: str) -> dict[str, dict[str, Preset]]:
    pages = _load(name)
    return {
        page: {code: Preset(**row) for code, row in rows.items()} for page, rows in pages.items()
    }


def examples(page: str) -> dict[str, Preset]:
    return _read("examples.toml").get(page, {})


def all_steps(page: str) -> dict[str, Preset]:
    """By their codes: "1", "2" and on for a page's first walkthrough, and "name-1" for another."""
    return _read("walkthroughs.toml").get(page, {})


def exercise(page: str) -> Preset:
    """The question on a sample of the student's own, which ends a question sheet."""
    exercises = _read("exercises.toml")["exercise"]
    return exercises.get(page, exercises["any_page"])


def walkthrough_of(code: str) -> str:
    return code.rpartition("-")[0]


def steps(page: str, walkthrough: str = "") -> dict[str, Preset]:
    """Those of one walkthrough, by their codes."""
    return {code: s for code, s in all_steps(page).items() if walkthrough_of(code) == walkthrough}


def walkthroughs(page: str) -> dict[str, str]:
    """The title of each, by the code of its first step."""
    return {code: step.walkthrough for code, step in all_steps(page).items() if step.walkthrough}


def settings_of(page: str, values: Mapping[str, str]) -> dict[str, str]:
    """The settings that the step or example named in `values` stands for."""
    if step := all_steps(page).get(values.get("step", "")):
        return settings_of(page, step.settings) | step.settings
    example = examples(page).get(values.get("example", ""))
    return example.settings if example else {}
