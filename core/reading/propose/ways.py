"""The one rule by which every choice is made: score the ways, and compare the best two.

A score adds up what the names say and what the contents show. A clear lead settles the choice, a
smaller one makes it an assumption, and none makes it a question.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...checks import BoolArray
from ..choices import Ambiguity, Assumption
from ..options import ROLES, Choices, Options, columns_named
from ..profiles import Profile, Table

TOSS_UP, CLEAR_LEAD = 0.25, 2.0
AGREED = "That is right"
"""The one answer to an assumption that has no alternative."""
_WORTH_OFFERING, _MOST_OFFERED = 5.0, 8


@dataclass(frozen=True, eq=False)
class Way:
    label: str
    """A sentence without its full stop."""
    score: float
    options: dict[str, Any] = field(default_factory=dict)
    doubt: str = ""
    """A reason to distrust it even if it has no rival."""

    def plus(self, clause: str, gain: float, **options: Any) -> "Way":
        return Way(f"{self.label}, {clause}", self.score + gain, self.options | options, self.doubt)


class Proposal(Table):
    """A table whose options are being filled in."""

    def __init__(self, profiles: list[Profile], given: Choices) -> None:
        super().__init__(profiles, given)
        self.given = given
        self.whole = {p.name: p for p in profiles}
        """Each column with all its rows, whichever are chosen."""
        self.assumptions: list[Assumption] = []
        self.doubted: list[str] = []
        """The unused columns that may well be part of the lives."""

    def settle(self, **options: Any) -> None:
        """Fill in those that are open."""
        filled = {name: value for name, value in options.items() if self.open(name)}
        super().__init__(self.profiles, replace(self.choices, **filled))

    def keep(self, rows: BoolArray) -> None:
        """Go on with some of the rows."""
        super().__init__([Profile(p.column.take(rows)) for p in self.profiles], self.choices)

    def start_again(self) -> None:
        self.assumptions, self.doubted = [], []
        super().__init__(self.profiles, self.given)

    def open(self, option: str) -> bool:
        return getattr(self.choices, option) is None

    def named(self, role: str, *kinds: str) -> list[Profile]:
        return [p for p in self.free(*kinds) if p.role == role]

    def pool(self, role: str, candidates: list[Profile]) -> list[Profile]:
        """The candidates for a role, unless it is settled."""
        return candidates if self.open(role) else self.all(role)[:1]

    def column(self, name: str) -> Profile:
        return next(p for p in self.profiles if p.name == name)

    def before(self, first: Profile, second: Profile) -> bool:
        return self.profiles.index(first) < self.profiles.index(second)

    def beside(self, first: Profile, second: Profile) -> bool:
        return abs(self.profiles.index(first) - self.profiles.index(second)) == 1

    def follows(self, first: Profile, second: Profile) -> bool:
        return self.profiles.index(second) == self.profiles.index(first) + 1

    def assume(
        self, text: str, answers: dict[str, Options], doubt: float, columns: Sequence[str] = ()
    ) -> None:
        self.assumptions.append(Assumption(text, answers, doubt, columns))

    def decide(self, ways: Iterable[Way], question: str = "", toss_up: float = TOSS_UP) -> None:
        """Take the best way. Without a question to ask, a toss-up goes to the first."""
        best, *rivals = ranked(ways)
        offered = [way for way in rivals if way.score > best.score - _WORTH_OFFERING]
        answers = self.answers([best, *offered[:_MOST_OFFERED]])
        lead = best.score - rivals[0].score if rivals else CLEAR_LEAD
        if question and lead < toss_up:
            raise Ambiguity(question, answers)
        self.settle(**best.options)
        if (doubt := best.doubt) or lead < CLEAR_LEAD:
            same = {AGREED: answers.pop(best.label)}
            doubted = columns_named(best.options) or columns_named(
                rivals[0].options if rivals else {}
            )
            size = 1 if doubt else 1 - lead / CLEAR_LEAD
            self.assume(f"{doubt} {best.label}.".lstrip(), answers or same, size, doubted)
        if lead < CLEAR_LEAD / 2:
            self.doubted += [
                rivals[0].options.get(role, "") for role in ("count", "entry", "status")
            ]

    def answers(self, ways: list[Way]) -> dict[str, Options]:
        """Each undoes the others, so that it can be laid over any of them."""
        undone: dict[str, Any] = {
            name: "" if name in ROLES else "table"
            for way in ways
            for name in way.options
            if name in (*ROLES, "layout") and getattr(self.given, name) is None
        }
        return {way.label: undone | way.options for way in ways}


def ranked(ways: Iterable[Way]) -> list[Way]:
    """The best first, and each label once."""
    first: dict[str, Way] = {}
    for way in sorted(ways, key=lambda each: -each.score):
        first.setdefault(way.label, way)
    return list(first.values())
