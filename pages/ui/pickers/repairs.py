"""Controls for histories of repair: which fleet, and its rate of repair as a subject."""

from dataclasses import replace

import core
from core.analysis.calls import Call
from core.analysis.data_subject import DataSubject
from core.analysis.repairs import Fleet
from core.analysis.subject import Subject
from core.wording.text import plain

from ..settings.controls import Settings

_RATES = {
    "rate": ("The rate of repair, smooth", core.smooth_rate),
    "power": ("The rate of repair, as a power law", core.fit_power_law),
}
_AS_A_HAZARD = (
    "The hazard here is the rate of repair. A life is the time to a first failure, if each repair "
    "leaves a unit as it was. Classes are those of the estimated curve, and have not been tested."
)
FIRST_FAILURES_ONLY = "Here a life ends at its first failure. The page Repairs uses all repairs."


def has_repairs(subject: Subject, settings: Settings) -> bool:
    return subject.loaded is not None and bool(subject.loaded.dataset.repairs)


def pick_fleet(subject: Subject, settings: Settings) -> Fleet:
    assert subject.loaded is not None
    labels = subject.loaded.fleets
    group = "all"
    if len(labels) > 1:
        group = settings.choice("which_fleet", "Fleet", {"all": "All together"} | labels)
    return Fleet(subject.loaded.fleet(group), group)


def fleet_name(subject: Subject, fleet: Fleet) -> str:
    """Return the words that open an answer, if the data have several fleets."""
    assert subject.loaded is not None
    labels = subject.loaded.fleets
    return f"{plain(labels.get(fleet.group, 'All fleets together'))}:" if len(labels) > 1 else ""


def pick_rate(data: DataSubject, group: str, settings: Settings) -> Subject | None:
    """The rate of repair, unless the reader keeps to first failures. One unit has only one."""
    assert data.loaded is not None
    repairs = data.loaded.fleet(group)
    options = {"first": "The time to the first failure"} | {
        c: each[0] for c, each in _RATES.items()
    }
    chosen = settings.choice("of", "What ages", options, "first" if repairs.size > 2 else "power")
    if chosen == "first":
        return None
    estimator, last = _RATES[chosen][1], float(repairs.end.max())
    first = float(repairs.time[repairs.time > 0].min(initial=last))
    return replace(
        data.as_model(f"{data.label}, rate of repair"),
        build=Call(estimator, repairs),
        caution=_AS_A_HAZARD,
        ages=(min(first, last / 2), last),
    )
