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

    def count(self, number: int) -> str:
        return counted(number, self.one, self.many)

    @property
    def share_lasting(self) -> str:
        return f"Share {self.lasting}"


UNITS = Words()
PATIENTS = Words(
    "patient", "patients", "died", "death", "still alive", "survival time", "time",
    rises="The risk grows with time", falls="The risk falls with time",
)  # fmt: skip
ANIMALS = Words(
    "animal", "animals", "died", "death", "still alive",
    rises="The risk grows with age", falls="The risk falls with age",
)  # fmt: skip
STRENGTH = Words(
    "specimen", "specimens", "broke", "break", "unbroken", "strength", "stress", "Strength",
    "The risk of breaking grows with stress", "The risk of breaking falls with stress",
)  # fmt: skip
KINDS = {"units": UNITS, "patients": PATIENTS, "animals": ANIMALS, "strength": STRENGTH}

FIBERS = replace(STRENGTH, one="fiber", many="fibers")
MICE = replace(ANIMALS, one="mouse", many="mice")
REMISSIONS = replace(
    PATIENTS, failed="relapsed", failure="relapse", lasting="in remission", life="remission"
)
RETRACTIONS = replace(
    PATIENTS,
    failed="showed retraction",
    failure="retraction",
    lasting="free of retraction",
    life="time to retraction",
)
