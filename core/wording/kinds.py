"""What a file's lives are of, where its names make that plain."""

import re
from collections.abc import Iterable

from ..reading.choices import Reading
from ..reading.datasets import Dataset
from ..reading.vocabulary import UNIT_WORDS, role_of
from .units import is_of_stress


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_STRENGTH = _set("strength breaking tensile")
_DEATH = _set("death deaths dead died deceased living os vital obito")
_FAILURE = _set("fail failed failure failures broken ausfall falha falla panne repair repairs")
_GERMINATION = _set("germ germination germinated germinate sprout sprouted sprouting")
_LEAVING = {
    "employees": _set("attrition turnover quit resigned terminated"),
    "customers": _set("churn churned cancelled canceled unsubscribed"),
}
# Of the words of the whole file. The first kind of which one appears is taken.
_CLUES = {
    "animals": _set(
        "animal animals mouse mice rat rats fly flies worm worms drosophila elegans mosquito frog "
        "fish larva larvae vial species"
    ),
    "clinical": _set(
        "patient patients usubjid ecog karno karnofsky tumor tumour cancer diagnosis therapy chemo "
        "placebo drug disease diabetes bmi smoking surgery transplant clinic clinical hospital "
        "relapse remission aids hiv bilirubin"
    ),
    "units": _set(
        "serial system machine engine pump motor bearing voltage volts cycles supplier vendor "
        "device component equipment miles km"
    ),
    "people": _set(
        "sex gender female male race married ethnicity education sexo job salary employee customer"
    ),
}


def _words(texts: Iterable[object]) -> set[str]:
    parted = re.sub("(?<=[a-z])(?=[A-Z])", " ", " ".join(str(each)[:200] for each in texts))
    return set(re.findall(r"[^\W\d_]+", parted.lower()))


def kind_of(name: str, dataset: Dataset) -> str:
    """One of `words.KINDS`. With no clue it is units, which most files hold."""
    reading = dataset.reading or Reading()
    roles = [
        reading.used.get(role) or "" for role in ("time", "status", "failures", "alive", "end")
    ]
    outcome = _words([*roles, *reading.statuses])
    if _words(roles[:1]) & _STRENGTH or is_of_stress(dataset.unit):
        return "strength"
    for leavers, clues in _LEAVING.items():
        if (outcome | _words([name])) & clues:
            return leavers
    if (outcome | _words([name])) & _GERMINATION and not outcome & _DEATH:
        return "seeds"
    every = outcome | _words([name, *reading.columns])
    kind = next((kind for kind, clues in _CLUES.items() if every & clues), None)
    if outcome & _FAILURE and (kind in (None, "people") or every & _CLUES["units"]):
        return "units"
    if "left" in outcome and every & {"employee", "staff", "job", "customer", "tenure"}:
        return "customers" if "customer" in every else "employees"
    if kind in (None, "people") and every & {"lifespan", "longevity"}:
        return "animals"
    if outcome & _DEATH:
        return {"clinical": "patients", "people": "patients", None: "lives"}.get(kind, kind or "")
    if kind == "people" and every & _CLUES["people"] <= {"sex", "gender", "female", "male"}:
        return "cases"  # Animals have a sex too.
    return kind or "units"


def shows_equipment_with_an_age(name: str, dataset: Dataset) -> bool:
    """Return whether a file shows both, since numbers with no names may be voltages or heights."""
    reading = dataset.reading
    if reading is None or not reading.used:
        return True
    every = _words([name, *reading.columns, *reading.statuses])
    equipment = every & (_FAILURE | _CLUES["units"]) or {"F", "S"} <= reading.statuses.keys()
    ages = [reading.used.get(role) or "" for role in ("time", "lower", "upper")]
    timed = _words([dataset.unit]) & UNIT_WORDS.keys() or "time" in [role_of(a)[0] for a in ages]
    return bool(equipment and timed)
