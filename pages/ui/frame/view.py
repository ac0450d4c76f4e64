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
from core.wording.text import message

from ..server.deadline import SLOW_SECONDS, VIEW_SECONDS
from ..settings.controls import Settings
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
    data_name: str = ""
    rows_chosen: str = ""
    """A view leaves these two out. They name its downloads, and are stated in them."""

    @property
    def blocks(self) -> list[Block]:
        pictures = [card.picture for card in self.cards if card.picture]
        return [*pictures, *self.shown, *self.more, *self.details]


def attempt(make: Callable[[], Block]) -> Block:
    """One that is refused leaves its message, and the rest of the view goes on."""
    try:
        return make()
    except core.CannotTell as error:
        return Refusal(message(error))


def has_data(subject: Subject, settings: Settings) -> bool:
    return subject.data is not None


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
    part_of: str = ""
    """The code of the view under which it is folded, if it is too slight to stand in the row."""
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
        # The Python would give a hidden truth away.
        hidden = subject.loaded and subject.loaded.drawn_by and not subject.loaded.truths
        if result.answer and not hidden:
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
        warnings = list(dict.fromkeys(filter(None, (*cautions, *result.warnings))))
        return replace(result, warnings=warnings, method=[each for each in result.method if each])


@dataclass(frozen=True)
class Page:
    name: str
    """Its file's name and its path."""
    title: str
    question: str
    views: Sequence[View] = field(default_factory=list)
    example: str = "leukemia"
    """The subject that it opens on: a preloaded set, or "gamma"."""
    one_group: bool = True

    def views_for(self, subject: Subject, settings: Settings) -> dict[str, View]:
        unseen = settings.unseen()
        return {v.code: v for v in self.views if v.offered is None or v.offered(subject, unseen)}
