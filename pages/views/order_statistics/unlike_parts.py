"""A system of any structure, whose parts may differ: its life, its aging, and its weak part."""

import numpy as np

import core
from core.analysis.calls import method_of_input
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.blocks import block_diagram
from core.charts.curves import method_of, shading
from core.charts.figures import Boxes, Figure
from core.charts.quantities import HAZARD, SURVIVAL
from core.checks import FloatArray
from core.questions import verdicts
from core.wording.text import (
    from_to,
    listed,
    num,
    plain,
    printable,
    probability_digits,
    round_figure,
    sentences,
    with_limits,
)
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Block, Result, Text, attempt
from pages.ui.pickers.structure import Built, pick_structure
from pages.ui.settings.controls import Settings

_CLASSES = ("IFRA", "IFR", "DFR", "IFRR", "DFRR")
_MOST_NAMED = 4
_METHOD = [
    "The reliability is exact for independent parts, also where one stands twice. Birnbaum's "
    "importance is the chance that the system depends on a part. The part to improve first is the "
    "one whose hazard, if halved, would add the most reliability at the mission time.",
    "The signature is the chance that each failure in turn ends the system, if its parts are alike "
    "(Samaniego, 1985). Such a system is that mixture of order statistics. Kayid and Alanazi show "
    "that each of those keeps DFRR, but their theorem does not cover a mixture. IFRA passes to "
    "every system (Birnbaum, Esary and Marshall, 1966).",
    "Parts with one estimate share its draws. Different estimates are taken as independent.",
]


def view(subject: Subject, settings: Settings) -> Result:
    built = pick_structure(subject, settings)
    whole, names = built.whole, built.structure.names
    typical = min(float(np.nan_to_num(whole.model.quantile(0.25), nan=np.inf)), whole.informed[1])
    mission = settings.number("mission", "Mission time", round_figure(0.95 * typical))
    if mission < 0:
        raise core.InputError("The mission time cannot be negative.")
    at_mission = method_of_input("survival", [mission]).method("take", 0, axis=-1)
    reliability = whole.band(at_mission, pointwise=True)
    if np.isnan(reliability.estimate):
        raise core.CannotTell("An estimate ends before that mission time. Choose an earlier one.")
    gains = whole.band(lambda model: _gains(model, mission), pointwise=True)
    best = [
        n
        for n, gain in zip(names, gains.estimate, strict=True)
        if gain >= gains.estimate.max() * (1 - 1e-9) > 0
    ]
    lives = {name: printable(part.label) for name, part in built.parts.items()}
    past = (
        "The mission time is past the ages that a part's data inform, so this is an extrapolation."
    )
    return Result(
        sentences(
            _say_best(built, mission, gains, best),
            _say_reliability(whole, mission, reliability),
            "This system is an example: type your own under Structure." if built.is_example else "",
        ),
        [
            block_diagram(built.structure, lives, best),
            SURVIVAL.figure(whole, title="The system's reliability"),
        ],
        sentences(
            "All blocks in a row must work. Where the path branches, one branch must work, unless "
            "a number says more.",
            "In a standby, each starts when the one above it fails."
            if built.structure.has_standby
            else "",
            shading(whole),
        ),
        [past if whole.ages and mission > whole.ages[1] else ""]
        + [
            f"As written, the part {plain(name)} never matters."
            for name in built.structure.idle[:_MOST_NAMED]
        ],
        [
            Text(sentences(_say_median(whole), _say_aging(whole))),
            _parts(built, mission, gains),
            attempt(lambda: HAZARD.figure(whole, title="The system's hazard")),
            attempt(lambda: _signature(built.structure)),
            attempt(lambda: _classes(built)),
        ],
        [*_METHOD, method_of(whole)],
    )


def _gains(model: core.Lifetime, mission: float) -> FloatArray:
    assert isinstance(model, core.System)
    return np.concatenate(list(model.improvement([mission]).values()), axis=-1)


def _say_reliability(whole: Subject, mission: float, reliability: core.Band) -> str:
    chance = with_limits(
        reliability.estimate,
        reliability.lower,
        reliability.upper,
        digits=probability_digits(reliability.estimate),
    )
    text = f"The system lasts to {whole.terms.when(mission, 6)} with probability **{chance}**"
    if reliability.estimate > 0.999:
        risk = with_limits(
            1 - reliability.estimate, 1 - reliability.upper, 1 - reliability.lower, digits=2
        )
        risk = risk if reliability.estimate < 1 - 1e-12 else "under 1e-12"
        text = f"The system fails by {whole.terms.when(mission, 6)} with probability **{risk}**"
    return f"{text}."


def _say_median(whole: Subject) -> str:
    median = float(whole.remember(whole.model.quantile, 0.5))
    if not 0 < median < np.inf or whole.extrapolates(median):
        return ""
    limits = ""
    if whole.estimate:
        found = whole.remember(core.quantile_band, whole.estimate, median, level=whole.level)
        limits = f" ({from_to(found.lower, found.upper)})"
    return f"The system's median life is {whole.terms.amount(median)}{limits}."


def _say_aging(whole: Subject) -> str:
    try:
        if whole.estimate:
            found = whole.remember(core.hazard_trend, whole.estimate, level=whole.level)
            return (
                f"Its hazard {verdicts.TRENDS[found.trend]}."
                if found.trend
                else "The data cannot tell whether its hazard changes."
            )
        return f"It {verdicts.shape_of(whole, verdicts.classes_of(whole))}."
    except core.CannotTell:
        return ""


def _say_best(built: Built, mission: float, gains: core.Band, best: list[str]) -> str:
    names = built.structure.names
    if not best or len(names) == 1:
        return ""
    top = names.index(best[0])
    gain = f"adds {num(gains.estimate[top], 2)} to the reliability"
    if len(best) == len(names):
        return f"**Every part matters equally:** halving the hazard of one {gain}."
    shown = [plain(name) for name in best[:_MOST_NAMED]] + ["a part like them"] * (
        len(best) > _MOST_NAMED
    )
    text = f"**Improve {listed(shown).replace(' and ', ' or ')} first:** halving its hazard {gain}"
    second = max(
        (at for at, n in enumerate(names) if n not in best), key=gains.estimate.__getitem__
    )
    lead = built.whole.band(
        lambda m: _gains(m, mission) @ (np.eye(len(names))[top] - np.eye(len(names))[second]),
        pointwise=True,
    )
    return text + (
        f", though not clearly more than for {plain(names[second])}." if lead.lower <= 0 else "."
    )


def _parts(built: Built, mission: float, gains: core.Band) -> Table:
    model = built.whole.model
    assert isinstance(model, core.System)
    importance = model.importance(mission)
    rows: list[Row] = [
        {
            "Part": name,
            "Its life": part.label,
            "Reliability": float(part.model.survival(mission)),
            "Birnbaum's importance": float(importance[name]),
            "Gain if its hazard is halved": core.Interval(
                gains.estimate[at], gains.lower[at], gains.upper[at]
            ),
        }
        for at, (name, part) in enumerate(built.parts.items())
    ]
    digits = probability_digits(*(row["Reliability"] for row in rows))
    return Table("The parts at the mission time", rows, digits_of={"Reliability": digits})


def _signature(structure: core.Structure) -> Figure:
    k = np.arange(1, len(structure.names) + 1)
    bars = Boxes("Signature", figures.BLUE, k - 0.35, k + 0.35, 0, structure.signature, 0.8, False)
    return Figure(
        "The signature: which failure would end a system of like parts",
        "Failure, k",
        "Chance",
        [],
        (0, 1),
        height=280,
        boxes=[bars],
    )


def _classes(built: Built) -> Block:
    if built.whole.estimate:
        return Text(
            "With estimated parts only this is sure: if every part is IFRA, so is the system."
        )
    own, parts = (
        verdicts.classes_of(built.whole),
        list(map(verdicts.classes_of, built.parts.values())),
    )
    rows: list[Row] = [
        {
            "Class": name,
            "Every part": all(part[name].holds for part in parts),
            "The system": own[name].holds,
        }
        for name in _CLASSES
    ]
    return Table("Do the parts' classes survive?", rows)
