"""A walkthrough as a question sheet to print, and as its answer key."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from urllib.parse import urlencode

import core
from core.analysis.loaded import DRAWN
from core.questions.verdicts import HAZARD_SHAPES
from core.wording.text import num, plain, printable
from pages.content import presets

from .. import registry
from ..data_sets import on_offer
from ..pickers.laboratory import pick_truths
from ..pickers.subject import pick_subject
from ..settings.controls import Settings
from ..settings.declared import used_by
from ..settings.hidden import with_truth_hidden, with_truth_shown
from .printing import template

MOST_STUDENTS = 200


@dataclass(frozen=True)
class Question:
    preset: presets.Preset
    link: str


@dataclass(frozen=True)
class Sheet:
    """The questions of one walkthrough, and then one on a sample whose truth is hidden."""

    address: str
    """The app's own, with no page."""
    page: str
    walkthrough: str
    students: int = 1
    """With more than one, each has a sheet with another sample."""
    own_sample: Mapping[str, str] | None = None
    """The settings of a sample that the lecturer drew, to use in the last question."""

    @property
    def title(self) -> str:
        first = next(iter(presets.steps(self.page, self.walkthrough).values()))
        return first.walkthrough or registry.pages()[self.page].title

    @property
    def seeds(self) -> range:
        first = int(Settings(self._sample).stored_number("sample", 0, 1e8) or 1)
        return range(first, first + self.students)

    @property
    def _sample(self) -> dict[str, str]:
        given = with_truth_shown(self.own_sample or presets.exercise(self.page).settings)
        return {"subject": DRAWN} | used_by("sample", given)

    def _link(self, page: str, values: Mapping[str, str]) -> str:
        path = "" if page == "start" else page
        return f"{self.address.rstrip('/')}/{path}?{urlencode(values)}"

    def _exercise(self, seed: int) -> tuple[str, dict[str, str]]:
        """Return the page and the settings of the last question."""
        page, _, view = presets.exercise(self.page).shows.partition("/")
        return page, with_truth_hidden(self._sample) | {"sample": str(seed), "tab": view}

    def questions(self, seed: int) -> list[Question]:
        questions = []
        for code, step in presets.steps(self.page, self.walkthrough).items():
            values = {"step": code, "quiz": "1"}
            if step.settings.get("subject") == DRAWN:
                values["sample"] = str(seed)
            questions.append(Question(step, self._link(self.page, values)))
        last = Question(presets.exercise(self.page), self._link(*self._exercise(seed)))
        return [*questions, last]

    def truth(self) -> str:
        """Name the hidden distribution, in Markdown."""
        page = registry.pages()[self._exercise(0)[0]]
        settings = Settings(self._sample)
        first, *second = pick_truths(settings, two_designs=not page.one_group)
        if not second:
            shape = HAZARD_SHAPES[core.classify(first.model, brief=True).shape]
            return f"The true distribution is {plain(first.label)}. Its hazard {shape}."
        ratio = next(each.value for each in settings.controls if each.name == "true_ratio")
        return (
            f"The true distribution of Design A is {plain(first.label)}. The hazard of Design B is "
            f"{num(ratio)} times as high."
        )

    def headline(self, seed: int) -> str:
        """Return the answer that a student's last link shows, in Markdown."""
        name, values = self._exercise(seed)
        page = registry.pages()[name]
        subject = pick_subject(Settings(values), on_offer(), page.example, one_group=page.one_group)
        view = page.views_for(subject, Settings(values))[values["tab"]]
        return view(subject, Settings(values)).answer or "This sample gives no answer."


def questions_as_html(sheet: Sheet) -> str:
    copies = [sheet.questions(seed) for seed in sheet.seeds]
    return printable(str(template("question_sheet.html").questions(sheet.title, copies)))


def key_as_html(sheet: Sheet, check: Callable[[], object] = lambda: None) -> str:
    """`check` is called before each student's sample is analysed, and may raise to stop that."""
    results = []
    for seed in sheet.seeds:
        check()
        results.append((sheet.questions(seed)[-1].link, sheet.headline(seed)))
    questions = sheet.questions(sheet.seeds[0])
    key = template("question_sheet.html").key(sheet.title, questions, sheet.truth(), results)
    return printable(str(key))
