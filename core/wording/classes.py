"""The aging classes and the stochastic orders in plain words."""

from typing import NamedTuple

from ..aging.classes import BRIEF_CLASSES, WEIGHTED_CLASSES, Classification, opposite_of
from ..inference.aging.evidence import AgingEvidence
from .text import num, told_apart


class Meaning(NamedTuple):
    name: str
    gist: str
    """For a small box."""
    means: str
    """To follow "means that"."""


def _of_means(letter: str, mean: str) -> dict[str, Meaning]:
    return {
        f"{way[0].upper()}w-{letter}FR": Meaning(
            f"{way} weighted {mean} mean failure rate",
            f"{mean}\nmean {verb}",
            f"the weighted {mean} mean of the hazard so far never {opposite}",
        )
        for way, verb, opposite in (
            ("increasing", "rises", "falls"),
            ("decreasing", "falls", "rises"),
        )
    }


CLASSES = {
    "IFR": Meaning(
        "increasing failure rate",
        "hazard\nrises",
        "an older one is at least as likely to fail next",
    ),
    "DFR": Meaning(
        "decreasing failure rate",
        "hazard\nfalls",
        "an older one is at most as likely to fail next",
    ),
    "IFRA": Meaning(
        "increasing failure rate average",
        "average\nhazard rises",
        "the hazard is never below its own average so far",
    ),
    "DFRA": Meaning(
        "decreasing failure rate average",
        "average\nhazard falls",
        "the hazard is never above its own average so far",
    ),
    "IAI": Meaning(
        "increasing aging intensity",
        "aging grows\nmore intense",
        "the hazard over its average so far never falls",
    ),
    "DAI": Meaning(
        "decreasing aging intensity",
        "aging grows\nless intense",
        "the hazard over its average so far never rises",
    ),
    "IFRR": Meaning(
        "increasing failure rate ratio",
        "aging\nspeeds up",
        "each doubling of age multiplies the hazard by at least as much as the last",
    ),
    "DFRR": Meaning(
        "decreasing failure rate ratio",
        "aging\nslows down",
        "each doubling of age multiplies the hazard by at most as much as the last",
    ),
    "NBU": Meaning(
        "new better than used",
        "new beats\nused",
        "on any mission, a new one does at least as well as a used one",
    ),
    "NWU": Meaning(
        "new worse than used",
        "used beats\nnew",
        "on any mission, a used one does at least as well as a new one",
    ),
    "DMRL": Meaning(
        "decreasing mean residual life",
        "life left\nshrinks",
        "the life that is left, on average, never grows with age",
    ),
    "IMRL": Meaning(
        "increasing mean residual life",
        "life left\ngrows",
        "the life that is left, on average, never shrinks with age",
    ),
    "NBUE": Meaning(
        "new better than used in expectation",
        "new lasts\nlonger",
        "on average, a used one has at most as much life left as a new one",
    ),
    "NWUE": Meaning(
        "new worse than used in expectation",
        "used lasts\nlonger",
        "on average, a used one has at least as much life left as a new one",
    ),
    "DRHR": Meaning(
        "decreasing reversed hazard rate",
        "reversed\nhazard falls",
        "the later one is found failed, the less likely it is to have only just failed",
    ),
    "IMIT": Meaning(
        "increasing mean inactivity time",
        "time since\nfailure grows",
        "the later one is found failed, the longer it can be expected to have been down",
    ),
    **_of_means("A", "arithmetic"),
    **_of_means("G", "geometric"),
    **_of_means("H", "harmonic"),
}
BRIEF, WEIGHTED = BRIEF_CLASSES, WEIGHTED_CLASSES
PLAIN = tuple(name for name in CLASSES if name not in WEIGHTED)
ONLY_OF_MODELS = ("NBUE", "NWUE", "DRHR", "IMIT")
"""The classes that have no test on data."""
ORDERS = {
    "LR": Meaning(
        "likelihood ratio",
        "later failures\never likelier",
        "gains in likelihood on the other, the later a failure comes",
    ),
    "HR": Meaning("hazard rate", "lower\nhazard", "has the lower hazard"),
    "RHR": Meaning(
        "reversed hazard rate", "reversed\nhazard higher", "has the higher reversed hazard"
    ),
    "ST": Meaning("usual stochastic", "higher\nsurvival", "has the higher survival"),
    "MRL": Meaning("mean residual life", "more\nlife left", "has more life left"),
    "AI": Meaning("aging intensity", "less intense\naging", "ages less intensely"),
}
OF_MODELS, OF_DATA = ("Holds", "Fails", "Undefined"), ("Supported", "Contradicted", "Cannot tell")
Found = Classification | AgingEvidence


def verdicts_for(found: Found) -> tuple[str, str, str]:
    return OF_DATA if isinstance(found, AgingEvidence) else OF_MODELS


def holds(found: Found, name: str) -> bool | None:
    if isinstance(found, AgingEvidence):
        return {"supported": True, "contradicted": False}.get(found.status(name))
    return bool(found[name].holds) if found[name].decided else None


def explain(name: str) -> str:
    return f"**{name}**, {CLASSES[name].name}, means that {CLASSES[name].means}."


def say_witness(name: str, witness: tuple[float, float]) -> str:
    if name in ("NBU", "NWU"):
        age, mission = map(num, witness)
        return f"compare a new one and one of age {age}, on a mission of length {mission}"
    first, second = told_apart(*witness)
    return f"compare t = {first} and {second}"


def verdict_on(found: Found, name: str) -> str:
    own = holds(found, name)
    if isinstance(found, AgingEvidence):
        said = {True: "support it", False: "contradict it", None: "cannot tell"}[own]
        return f"The data {said}."
    if witness := found[name].witness:
        return f"It fails here: {say_witness(name, witness)}."
    if own and opposite_of(name) in found and holds(found, opposite_of(name)):
        return "It holds here, but only as a constant, and so does its opposite."
    return {True: "It holds here.", False: "It fails here.", None: "It is undefined here."}[own]


def in_truth(found: Classification | None, name: str) -> str:
    own = holds(found, name) if found else None
    return "" if own is None else f"In truth it {'holds' if own else 'fails'}."
