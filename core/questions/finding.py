"""A finding, and what a question is given to find one."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ..analysis.data_subject import DataSubject
from ..analysis.factors import ChosenFactors, chosen_factors
from ..analysis.loaded import LoadedData
from ..analysis.subject import Subject
from ..caching import cached_property
from ..charts.figures import Drawing
from ..checks import CannotTell
from ..models.families import Weibull
from ..models.family import Family
from ..reading.choices import Concern
from ..wording.text import as_html, as_plain_text, unbolded

Status = Literal["found", "hint", "open", "measured", "doubt"]
"""A claim is found, only hinted at, or open. A measurement claims no effect, and nor does a doubt
about the data."""
Link = tuple[str, Mapping[str, str]]
"""A page of the app, and its settings."""
MOST_APART = 3
"""The most groups for which a sentence gives each one's own result."""


@dataclass(frozen=True, eq=False, repr=False)
class Finding:
    """One thing that is worth knowing about a data set. `chart` draws it.

    Attributes
    ----------
    topic : str
        The question, such as "groups", "life" or "aging".
    status : str
        "found", "hint" or "open" for a claim, and otherwise "measured" or "doubt".
    text : str
        The answer, in a few sentences.
    numbers : dict
        The numbers behind it, as in the JSON of the command.
    question : object or None
        What the user could say to settle it. It has `.text`, and the reader's options for each
        of its `.answers`.
    """

    status: Status
    sentence: str
    """In Markdown, with the headline in bold."""
    draw: Callable[[], Drawing | None] | None
    link: Link
    results: Mapping[str, object] = field(default_factory=dict)
    topic: str = ""
    action: str = ""
    """The label of its link."""
    rests_on: Sequence[str] = ()
    """The factors that it takes as known at the start."""
    question: Concern | None = None

    @property
    def markdown(self) -> str:
        if self.status != "hint":
            return self.sentence
        return f"**Only a hint, which may be chance:** {unbolded(self.sentence)}"

    @property
    def text(self) -> str:
        return as_plain_text(self.markdown)

    @property
    def numbers(self) -> dict[str, Any]:
        return {name: as_json_value(value) for name, value in self.results.items()}

    @cached_property
    def picture(self) -> Drawing | None:
        with suppress(CannotTell):
            return self.draw() if self.draw else None
        return None

    def __repr__(self) -> str:
        return f"<Finding on {self.topic} ({self.status}): {self.text}>"

    def _repr_html_(self) -> str:
        return f"<p>{as_html(self.markdown)}</p>"


def as_json_value(value: object) -> Any:
    """Return a result as dicts, lists and numbers. One that is unknown or infinite is None."""
    match value:
        case np.generic() | np.ndarray():
            return as_json_value(value.tolist())
        case float():
            return value if math.isfinite(value) else None
        case Mapping():
            return {str(name): as_json_value(each) for name, each in value.items()}
        case list() | tuple():
            return [as_json_value(each) for each in value]
    if dataclasses.is_dataclass(value):
        return as_json_value({f.name: getattr(value, f.name) for f in dataclasses.fields(value)})
    return value


@dataclass(frozen=True)
class Given:
    """What the user has said beyond the data. None leaves a thing to the findings."""

    factors: Sequence[str] | None = None
    use: Sequence[float | None] = ()
    """Each stress in use."""
    relations: Sequence[str] = ()
    family: type[Family] = Weibull
    """That of the model of stress."""
    costs: tuple[float, float] | None = None
    """Of a planned replacement, and of a failure."""
    ahead: float | None = None
    """How far to forecast repairs."""


@dataclass(frozen=True)
class Inquiry:
    subject: Subject
    """All the units together."""
    given: Given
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
    def factors(self) -> ChosenFactors:
        return chosen_factors(self.everyone, self.given.factors)

    def unconfirmed(self, names: Iterable[str]) -> list[str]:
        return self.loaded.unconfirmed(names, self.given.factors)

    @property
    def groups_differ(self) -> bool:
        loaded = self.subject.loaded
        return "groups" in self.found or bool(
            "stress" in self.found and loaded and loaded.dataset.stresses
        )

    @property
    def units_differ(self) -> bool:
        """If so, what is said of all together would be true of none."""
        return bool(self.found & {"groups", "stress", "factors", "interaction"})

    def link(self, page: str, tab: str, **own: object) -> Link:
        values = {"subject": self.subject.loaded and self.loaded.name, "tab": tab} | own
        return page, {name: str(value) for name, value in values.items() if value not in (None, "")}

    def link_to_all(self, page: str, tab: str, **own: object) -> Link:
        """Link to all the units, in a view that would open on the first group."""
        loaded = self.subject.loaded
        if loaded and len(loaded.groups) > 1:
            own = {"group": "all"} | own
        if loaded and loaded.dataset.repairs:
            own = {"of": "first"} | own
        return self.link(page, tab, **own)


def status_of(claimed: object, firm: object) -> Status:
    """Return a claim's status. Its own view makes the claim, which is firm at the strict level."""
    if not claimed:
        return "open"
    return "found" if firm else "hint"
