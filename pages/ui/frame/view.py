"""A view is a function from a subject and settings to a value. The page draws that value, the
report prints it, and tests read it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import core
from core.analysis.memory import recording
from core.analysis.script import script_of
from core.analysis.subject import Subject
from core.charts.figures import Drawing
from core.questions.finding import Link
from core.wording.batches import NOT_ALLOWED_FOR
from core.wording.text import message, plain

from ..server.deadline import SLOW_SECONDS, VIEW_SECONDS
from ..settings.controls import Settings
from .exports import Source, in_one_line
from .tables import Table

SIDEBAR = frozenset({"group", "estimate", "level", "until", "bands"})
"""The sidebar's topics that move most views. Beside them is "planning": the level, with no data."""


@dataclass(frozen=True)
class Text:
    markdown: str
    link: Link | None = None


@dataclass(frozen=True)
class Refusal:
    markdown: str


@dataclass(frozen=True)
class Card:
    """A sentence with a small picture, and a link to the view that says more."""

    markdown: str
    picture: Drawing | None
    link: Link
    action: str
    """The link's label."""
    question: core.Concern | None = None


Block = Drawing | Table | Text | Refusal


@dataclass(frozen=True)
class Result:
    """Its texts are Markdown. A user's words go into them only through `text.plain`."""

    answer: str
    shown: Sequence[Block] = ()
    """Side by side, on the first screen."""
    reading: str = ""
    """One line on how to read them."""
    warnings: Sequence[str] = ()
    more: Sequence[Block] = ()
    method: Sequence[str] = ()
    details: Sequence[Block] = ()
    """Behind a click."""
    stopped: bool = False
    """Whether it ran out of time."""
    cards: Sequence[Card] = ()
    python: Sequence[str] = ()
    """A view leaves this out. It is written from the calls that the view remembered."""
    tip: str = ""
    """To follow the reading on a screen. All else must make sense on paper too."""
    question: core.Concern | None = None
    """What the answer ends by asking. On a screen, its answers are buttons."""
    names_its_groups: bool = False
    """Whether the answer says which groups it is about. Otherwise the chosen one is put first."""
    source: Source = field(default_factory=Source)
    """A view leaves this out. It names the downloads, and is stated in them."""

    @property
    def blocks(self) -> list[Block]:
        pictures = [card.picture for card in self.cards if card.picture]
        return [*pictures, *self.shown, *self.more, *self.details]

    def source_of(self, block: Block) -> Source:
        """Return what the export of a block states. A card's picture has that card's answer."""
        for card in self.cards:
            if card.picture is block:
                return replace(self.source, answer=in_one_line(card.markdown))
        return self.source


def attempt(make: Callable[[], Block]) -> Block:
    """One that is refused leaves its message, and the rest of the view goes on."""
    try:
        return make()
    except core.CannotTell as error:
        return Refusal(message(error))


def has_data(subject: Subject, settings: Settings) -> bool:
    return subject.data is not None


def hides_its_truth(subject: Subject) -> bool:
    return bool(subject.loaded and subject.loaded.drawn_by and not subject.loaded.truths)


@dataclass(frozen=True)
class View:
    code: str
    """Its name in links, which never changes."""
    title: str
    function: Callable[[Subject, Settings], Result]
    offered: Callable[[Subject, Settings], bool] | None = None
    """Whether a subject has what it needs. With None it is always there."""
    example: str = ""
    """Its own subject to open on, if that is not the page's."""
    seconds: float = VIEW_SECONDS
    """How long it may take."""
    unmoved_by: str = ""
    """The sidebar's topics that it does not depend on, with spaces between."""
    plans: bool = False
    """Whether it uses the confidence level even with no data."""
    sections: Sequence["View"] = ()
    """Further results, folded under it. Each also opens in full from a link with its code."""
    uses_subject: bool = True
    """Whether it is about the chosen data or distribution, as a paper's own table is not."""
    shows_progress: bool = False
    """Whether it sets `Settings.done` as it works. One with the longest time limit always does."""
    allows_for_batches: bool = False
    """If it does not, it says so on data whose batches may differ."""

    @property
    def sidebar(self) -> frozenset[str]:
        return SIDEBAR - set(self.unmoved_by.split()) | ({"planning"} if self.plans else set())

    def __call__(
        self,
        subject: Subject,
        settings: Settings,
        check: Callable[[], object] | None = None,
    ) -> Result:
        seconds = max(self.seconds, SLOW_SECONDS) if subject.estimator.slow else self.seconds
        try:
            with core.time_limit(seconds, check), recording() as steps:
                result = self.function(subject, settings)
                cautions = subject.cautions() if "group" in self.sidebar else []
        except core.InputError as error:
            stopped, cautions = isinstance(error, core.TooMuchWork), [subject.caution]
            result = Result("", [Refusal(message(error))], stopped=stopped)
        if result.answer and not hides_its_truth(subject):  # The Python would give that away.
            data_sets = {each.dataset: each.code for each in subject.on_offer.values()}
            result = replace(result, python=script_of(steps, data_sets))
        if (
            subject.data
            and subject.loaded
            and subject.loaded.batches_may_differ
            and result.answer
            and not self.allows_for_batches
        ):
            cautions = [*cautions, NOT_ALLOWED_FOR]
        if "group" in self.sidebar and self.uses_subject and not result.names_its_groups:
            result = replace(result, answer=_naming_the_group(result.answer, subject))
        warnings = list(dict.fromkeys(filter(None, (*cautions, *result.warnings))))
        return replace(result, warnings=warnings, method=[each for each in result.method if each])


def _naming_the_group(answer: str, subject: Subject) -> str:
    """An answer about only a part of the data must say which part."""
    if not (answer and subject.chosen_part):
        return answer
    return f"{plain(subject.chosen_part)}: {answer}"


@dataclass(frozen=True)
class Collection:
    """One entry in the row of views, which holds several small results. One is shown at a time."""

    code: str
    title: str
    sections: Sequence[View]


@dataclass(frozen=True)
class Page:
    name: str
    """Its file's name and its path."""
    title: str
    question: str
    views: Sequence[View | Collection] = field(default_factory=list)
    example: str = "leukemia"
    """The subject that it opens on: a preloaded set, or "gamma"."""
    one_group: bool = True

    @property
    def views_and_sections(self) -> list[View]:
        """Everything that a link can open."""
        found: list[View] = []
        for entry in self.views:
            if isinstance(entry, View):
                found.append(entry)
            found += entry.sections
        return found

    def find(self, code: str | None) -> View | None:
        """Return the view or section with a code. That of a collection gives its first."""
        for entry in self.views:
            if isinstance(entry, Collection) and entry.code == code:
                return entry.sections[0]
        return next((each for each in self.views_and_sections if each.code == code), None)

    def views_for(self, subject: Subject, settings: Settings) -> dict[str, View]:
        """Return the views and sections that suit a subject, by their codes."""
        unseen = settings.unseen()
        return {
            view.code: view
            for view in self.views_and_sections
            if view.offered is None or view.offered(subject, unseen)
        }
