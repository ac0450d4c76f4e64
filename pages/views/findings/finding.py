"""A finding, and what a question is given to find one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from pages.ui.analysis.data_sets import LoadedData
from pages.ui.analysis.subject import DataSubject, Subject
from pages.ui.charts.figures import Drawing
from pages.ui.frame.settings import Settings
from pages.ui.frame.view import Link
from pages.ui.wording.text import unbolded

Status = Literal["found", "hint", "open", "measured", "doubt"]
"""A claim is found, only hinted at, or open. A measurement claims no effect, and nor does a doubt
about the data."""
MOST_APART = 3
"""So many groups can each be spoken of."""


@dataclass(frozen=True)
class Finding:
    status: Status
    sentence: str
    """In Markdown, with the headline in bold."""
    picture: Drawing | None
    link: Link
    numbers: Mapping[str, object] = field(default_factory=dict)
    topic: str = ""
    action: str = ""
    """The label of its link."""

    @property
    def markdown(self) -> str:
        if self.status != "hint":
            return self.sentence
        return f"**Only a hint, which may be chance:** {unbolded(self.sentence)}"


@dataclass(frozen=True)
class Inquiry:
    subject: Subject
    """All the units together."""
    settings: Settings
    strict: float
    """The confidence level that a claim must pass. Limits keep the subject's own."""
    found: frozenset[str] = frozenset()
    """The topics in which earlier questions found something, or a hint of it."""

    @property
    def loaded(self) -> LoadedData:
        assert self.subject.loaded is not None
        return self.subject.loaded

    @property
    def everyone(self) -> DataSubject:
        assert self.subject.data is not None
        return self.subject.data

    @property
    def groups_differ(self) -> bool:
        return bool(self.found & {"groups", "stress"})

    @property
    def units_differ(self) -> bool:
        """If so, what is said of all together would be true of none."""
        return self.groups_differ or "factors" in self.found

    def link(self, page: str, tab: str, **own: object) -> Link:
        """With the settings that the findings rest on."""
        kept = {name: self.settings.values.get(name) for name in ("level", "words", "factors")}
        kept |= self.loaded.drawn_by if self.subject.loaded else {}
        values = {"subject": self.subject.loaded and self.loaded.name, "tab": tab} | kept | own
        return page, {name: str(value) for name, value in values.items() if value not in (None, "")}

    def link_to_all(self, page: str, tab: str, **own: object) -> Link:
        """To a view that would open on the first group."""
        loaded = self.subject.loaded
        if loaded and len(loaded.groups) > 1:
            own = {"group": "all"} | own
        if loaded and loaded.dataset.repairs:
            own = {"of": "first"} | own
        return self.link(page, tab, **own)


def status_of(claimed: object, firm: object) -> Status:
    """`claimed` is what its own view says, and `firm` whether that passes the stricter level."""
    return "open" if not claimed else "found" if firm else "hint"
