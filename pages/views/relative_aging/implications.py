"""Whether one aging class implies another: by a chain of theorems, or not, by a counterexample."""

from dataclasses import replace

import core
from core.analysis.calls import Call
from core.analysis.subject import Subject
from core.charts.class_diagram import aging_map
from core.charts.class_figures import class_figure
from core.wording import classes, theorems
from core.wording.text import listed, plain
from pages.ui.data_sets import SHARED
from pages.ui.frame.view import Block, Text
from pages.ui.pickers.family import describe, settings_of_family
from pages.ui.settings.controls import Settings

METHOD = (
    "A counterexample comes from a random search over twelve families and hazards with steps. It "
    "is confirmed by a second calculation at 30 digits."
)
_NONE = "none"


def pick_conclusion(given: str, names: list[str], settings: Settings) -> str:
    options = {_NONE: f"Does {given} imply…"} | {n: f"…imply {n}?" for n in names if n != given}
    settings.topic = "footer"
    then = settings.choice("implies", "Does it imply another class?", options)
    settings.topic = ""
    return "" if then == _NONE else then


def answer(given: str, then: str) -> tuple[str, list[Block], list[Block]]:
    """Return the answer, and for a counterexample its pictures and a link that loads it."""
    if chain := theorems.chain_from(given, then):
        through = f", by way of {listed(chain[1:-1])}" if chain[1:-1] else ""
        return f"**{given} implies {then}**{through}, for lives that can end from age 0 on.", [], []
    found = SHARED.remember(core.find_counterexample, given, then)
    if not found.witness:
        said = f"**No counterexample was found** among {found.tried} lifetimes that are {given}."
        return f"{said} That does not prove that {given} implies {then}.", [], []
    (part,) = found.parts
    label = describe(part) if isinstance(part, core.Family) else str(vars(part)["text"])
    own = Subject(label, Call(getattr, found, "result"), memory=SHARED)
    link = "relative_aging", {**_settings_of(part), "tab": "classes", "witness": then}
    return (
        f"**{given} does not imply {then}.** {plain(label)} is {given}, but not {then}: "
        f"{classes.say_witness(then, found.witness)}.",
        [
            replace(
                aging_map(own.remember(core.classify, part), given),
                title="The counterexample's classes",
            ),
            class_figure(own, then, found.witness),
        ],
        [Text("Take this counterexample as the subject of every page.", link)],
    )


def _settings_of(part: core.Lifetime) -> dict[str, str]:
    if not isinstance(part, core.Family):
        return {"subject": "formula", "formula": vars(part)["text"]}
    return {"subject": "distribution", **settings_of_family(part)}
