"""Words that fit the subject: patients die, fibers break at a strength, units fail."""

from dataclasses import dataclass, replace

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

    def count(self, number: int) -> str:
        return counted(number, self.one, self.many)

    @property
    def repair(self) -> str:
        """A failure that is not the end."""
        return "repair" if self.equipment else "event"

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
