"""A view is a function from a subject and settings to a value. The page draws that value, the
report prints it, and tests read it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import core

from ..analysis.data_sets import MOST_WORK
from ..analysis.subject import Subject
from ..charts.figures import Figure
from ..wording.text import message
from .settings import Settings
from .tables import Table

_SWINGS_UNSEEN = (
    "This hazard swings faster than a chart of this range can show, so a jagged line is not "
    "its true shape. To see the swings, set **Draw up to time** under **More settings**."
)


@dataclass(frozen=True)
class Text:
    markdown: str
    link: tuple[str, Mapping[str, str]] | None = None
    """A page and its settings, which show what the text says."""


@dataclass(frozen=True)
class Refusal:
    markdown: str


Block = Figure | Table | Text | Refusal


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
    python: Sequence[str] = ()

    @property
    def blocks(self) -> list[Block]:
        return [*self.shown, *self.more]


def attempt(make: Callable[[], Block]) -> Block:
    """One that is refused leaves its message, and the rest of the view goes on."""
    try:
        return make()
    except core.InputError as error:
        return Refusal(message(error))


def _budget(subject: Subject) -> float:
    """A model has no draws to pay for, but may be a seasonal hazard, which needs a little more."""
    return subject.source.most_work if subject.source else 1.25 * MOST_WORK


def has_data(subject: Subject, settings: Settings) -> bool:
    return subject.source is not None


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

    def __call__(
        self, subject: Subject, settings: Settings, check: Callable[[], object] | None = None
    ) -> Result:
        try:
            with core.work_limit(_budget(subject), check):
                result = self.function(subject, settings)
                if any(isinstance(b, Figure) for b in result.blocks) and subject.swings_unseen:
                    result = replace(result, warnings=[*result.warnings, _SWINGS_UNSEEN])
        except core.InputError as error:
            result = Result("", [Refusal(message(error))])
        warnings = list(dict.fromkeys(filter(None, (subject.caution, *result.warnings))))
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
