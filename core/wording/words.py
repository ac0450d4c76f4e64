"""Words that fit the subject: patients die, fibers break at a strength, units fail."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from .text import counted


@dataclass(frozen=True)
class Words:
    one: str = "unit"
    many: str = "units"
    failed: str = "failed"
    failure: str = "failure"
    lasting: str = "still working"
    life: str = "life"
    age: str = "age"
    axis: str = "Time"
    rises: str = "It wears out"
    falls: str = "It improves with age"
    outlasts: str = "lasts longer"
    equipment: bool = False
    """Whether it can be replaced, overhauled or burnt in."""
    sooner_is_better: bool = False

    @property
    def wins(self) -> str:
        """What the better group does."""
        return "is faster" if self.sooner_is_better else self.outlasts

    @property
    def risk(self) -> str:
        return "rate" if self.sooner_is_better else "risk"

    def better(self, longer: int) -> int:
        """Return the better of two sides, 0 or 1, given the one that lasts longer."""
        return 1 - longer if self.sooner_is_better else longer

    def count(self, number: int) -> str:
        return counted(number, self.one, self.many)

    @property
    def repair(self) -> str:
        """A failure that is not the end."""
        return "repair" if self.equipment else "event"

    @property
    def time_between(self) -> str:
        if self.equipment:
            return "the mean time between failures (MTBF)"
        return "the mean time between events"

    @property
    def share_lasting(self) -> str:
        return f"Share {self.lasting}"


UNITS = Words(equipment=True)
PATIENTS = Words(
    "patient", "patients", "died", "death", "still alive", "survival time", "time",
    rises="The risk grows with time", falls="The risk falls with time", outlasts="survives longer",
)  # fmt: skip
ANIMALS = Words(
    "animal", "animals", "died", "death", "still alive",
    rises="The risk grows with age", falls="The risk falls with age", outlasts="lives longer",
)  # fmt: skip
STRENGTH = Words(
    "specimen", "specimens", "broke", "break", "unbroken", "strength", "stress", "Strength",
    "The risk of breaking grows with stress", "The risk of breaking falls with stress",
    "is stronger",
)  # fmt: skip
PEOPLE = Words(
    "person", "people", "had the event", "event", "free of the event", "time to the event", "time",
    rises="The risk grows with time", falls="The risk falls with time",
    outlasts="goes longer without the event",
)  # fmt: skip
EMPLOYEES = Words(
    "employee", "employees", "left", "departure", "still there", "stay", "time",
    rises="The risk of leaving grows with time", falls="The risk of leaving falls with time",
    outlasts="stays longer",
)  # fmt: skip
SEEDS = Words(
    "seed", "seeds", "germinated", "germination", "not yet germinated", "time to germination",
    "time", rises="The rate grows with time", falls="The rate falls with time",
    outlasts="takes longer", sooner_is_better=True,
)  # fmt: skip
KINDS = {
    "units": ("Units, until they fail", UNITS),
    "patients": ("Patients, until death", PATIENTS),
    "clinical": ("Patients, until an event", replace(PEOPLE, one="patient", many="patients")),
    "animals": ("Animals, until death", ANIMALS),
    "strength": ("Specimens, until they break", STRENGTH),
    "employees": ("Employees, until they leave", EMPLOYEES),
    "customers": (
        "Customers, until they leave",
        replace(EMPLOYEES, one="customer", many="customers"),
    ),
    "seeds": ("Seeds, until they germinate", SEEDS),
    "people": ("People, until an event", PEOPLE),
    "lives": ("Anything, until death", replace(ANIMALS, one="individual", many="individuals")),
    "cases": ("Anything, until an event", replace(PEOPLE, one="case", many="cases")),
}
"""By their codes in links, each with its label."""

FIBERS = replace(STRENGTH, one="fiber", many="fibers")
MICE = replace(ANIMALS, one="mouse", many="mice")
REMISSIONS = replace(
    PATIENTS,
    failed="relapsed",
    failure="relapse",
    lasting="in remission",
    life="remission",
    outlasts="stays in remission longer",
)
RETRACTIONS = replace(
    PATIENTS,
    failed="showed retraction",
    failure="retraction",
    lasting="free of retraction",
    life="time to retraction",
    outlasts="goes longer without retraction",
)

_PAST_TENSE = (
    r"(\w+[^e]ed|left|broke|quit|fell|sold|paid|won|lost|got|gave|went|came|ran|woke|rose|grew"
    r"|began|took|found|bought|shed|burst|split)\b.*"
)
_SINGULARS = {"mice": "mouse", "people": "person", "children": "child", "women": "woman"}


def in_own_words(usual: Words, options: Mapping[str, Any]) -> Words:
    """Return the words with the names that the user gave to the units and to the event."""
    words = usual
    if many := " ".join(str(options.get("units_name") or "").split()):
        words = replace(words, one=_singular(many), many=many)
    event = " ".join(str(options.get("event_name") or "").split())
    sooner = options.get("sooner_is_better")
    if sooner and not event and not usual.sooner_is_better:
        words = replace(PEOPLE, one=words.one, many=words.many)
    if event and event not in (usual.failed, usual.failure):
        words = replace(_of_event(event), one=words.one, many=words.many)
    if sooner is not None:
        words = replace(words, sooner_is_better=bool(sooner))
    if words.sooner_is_better:
        return replace(words, outlasts=SEEDS.outlasts, rises=SEEDS.rises, falls=SEEDS.falls)
    return words


def _singular(many: str) -> str:
    for ending, singular in (("(?<=..)ies", "y"), ("(?<=ch|sh|ss)es", ""), ("ae", "a"), ("s", "")):
        if re.search(f"{ending}$", many):
            return re.sub(f"{ending}$", singular, many)
    return _SINGULARS.get(many, many)


def _of_event(event: str) -> Words:
    """It may be a noun such as "germination", or a verb in the past tense such as "sprouted"."""
    known = [words for _, words in KINDS.values() if event in (words.failed, words.failure)]
    if known:
        return known[-1] if event in ("died", "death") else known[0]
    if re.fullmatch(_PAST_TENSE, event):
        return replace(PEOPLE, failed=event)
    return replace(
        PEOPLE,
        failed=f"reached {event}",
        failure=event,
        lasting=f"without {event}",
        life=f"time to {event}",
        outlasts=f"goes longer without {event}",
    )
