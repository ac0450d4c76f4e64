"""Stochastic orders between the two sides (Definition 1.1 of the paper)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

import core
from core.analysis.pair import Pair
from core.analysis.subject import POINTS, Subject
from core.charts import figures, quantities
from core.charts.class_diagram import CLICK, Node, class_diagram
from core.charts.curves import true_curve
from core.charts.figures import Curve, Figure
from core.wording.classes import OF_DATA, OF_MODELS, ORDERS
from core.wording.text import checked, listed, message, num, plain
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result, attempt
from pages.ui.pickers.pair import pick_pair
from pages.ui.settings.controls import Settings

_GRID = ("LR", "HR", "MRL"), ("RHR", "ST", "AI")
_IMPLIES = ("LR", "HR"), ("LR", "RHR"), ("HR", "ST"), ("RHR", "ST"), ("HR", "MRL")
_SHOWN_BY = {
    "LR": quantities.DENSITY,
    "HR": quantities.HAZARD,
    "RHR": quantities.REVERSED,
    "ST": quantities.SURVIVAL,
    "MRL": quantities.RESIDUAL,
    "AI": quantities.INTENSITY,
}
_ESTIMATED = (
    "The data judge only the survival curves: a winner supports the usual order, and a clear "
    "crossing rules it out, with every order that implies it. The table describes the estimated "
    "curves, not the evidence, and its MRL rests on the extrapolated tail."
)
_HOLDS = {"<=": True, ">=": True, "=": True, "crossing": False, "undefined": None}


def view(subject: Subject, settings: Settings) -> Result:
    pair = pick_pair(subject, settings)
    code = settings.choice("order", "Order", {code: code for code in ORDERS}, "ST")
    found = _orders(pair)
    held = _evidence(pair) if pair.sources else {c: _HOLDS[found[c].relation] for c in ORDERS}
    nodes = {each: Node(each, each, ORDERS[each].gist, held.get(each)) for each in ORDERS}
    picture = class_diagram(
        "What implies what",
        [[nodes[each] for each in row] for row in _GRID],
        [(nodes[a], nodes[b]) for a, b in _IMPLIES],
        OF_DATA if pair.sources else OF_MODELS,
        ("order", code),
    )
    whose = "Between the estimated curves" if pair.sources else "Here"
    picked = (
        f"**{code}**, the {ORDERS[code].name} order, holds if at every age one "
        f"{ORDERS[code].means}. {whose}, {message(_finding(pair, code, found[code]))}."
    )
    return Result(
        f"{_say_evidence(pair, held) if pair.sources else _say_leaders(pair, found)}  \n{picked}",
        [picture, attempt(lambda: _figure(pair, code))],
        checked(found["ST"].checked),
        pair.cautions,
        method=[_ESTIMATED * bool(pair.sources)],
        details=[Table("Stochastic orders", [_row(pair, each, found[each]) for each in ORDERS])],
        tip=CLICK,
    )


def _say_leaders(pair: Pair, found: Mapping[str, core.Order]) -> str:
    """For two distributions, name the orders in which each is the better."""
    said = []
    for label, relation in zip(pair.labels, (">=", "<="), strict=True):
        if codes := [code for code in ORDERS if found[code].relation == relation]:
            said.append(f"{plain(label)} is better in {listed(codes)}.")
    if not said:
        same = found["ST"].relation == "="
        return (
            "**The two lifetimes are the same.**" if same else "**Neither is better in any order.**"
        )
    return f"**{' '.join(said)}**"


def _evidence(pair: Pair) -> dict[str, bool | None]:
    if len(pair.sources) < 2:
        return {}
    result = pair.comparison
    if len({lead.leader for lead in result.leads if lead.clear}) == 2:
        return dict.fromkeys(("LR", "HR", "RHR", "ST"), False)
    return {"ST": True} if result.winner is not None and not result.crossing else {}


def _say_evidence(pair: Pair, held: dict[str, bool | None]) -> str:
    if not held:
        return "**The data cannot tell whether any order holds.**"
    if not held["ST"]:
        return "**The survival curves clearly cross**, which rules out four of the orders."
    winner = plain(pair.labels[pair.comparison.winner or 0])
    return (
        f"**The data support the usual order**, in which {winner} {pair.sides[0].words.outlasts}."
    )


def _figure(pair: Pair, code: str) -> Figure:
    """The likelihood ratio's order is of one curve, which must only rise or only fall."""
    quantity, ends = _SHOWN_BY[code], [side.span for side in pair.sides]
    first, last = np.max(ends, 0)[0], np.min(ends, 0)[1]
    span = (first, last) if len(pair.sources) == 2 and first < last else pair.model_span
    t = np.linspace(span[0], span[1], POINTS + 1)[1:]
    sides = list(zip(pair.sides, pair.labels, figures.SIDES, strict=True))
    if code != "LR":
        curves = [
            Curve(
                label,
                t,
                quantity.function(side.model, t),
                style,
                truth=true_curve(side, quantity.function, t),
            )
            for side, label, style in sides
        ]
        return replace(quantity.figure(pair.sides[0], curves), log_y=code == "RHR")

    def ratio(first: core.Lifetime, second: core.Lifetime) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.asarray(np.exp(second.log_density(t) - first.log_density(t)))

    laws = [side.truth for side in pair.sides if side.truth]
    truth = Curve("Truth", t, ratio(*laws), figures.TRUTH) if len(laws) == 2 else None
    axis = "Ratio of the densities"
    curve = Curve(
        f"{pair.labels[1]} / {pair.labels[0]}",
        t,
        ratio(*(side.model for side in pair.sides)),
        figures.RATIO,
        truth=truth,
    )
    return Figure(
        f"Likelihood ratio: {curve.label}",
        pair.sides[0].terms.time_title,
        axis,
        [curve],
        log_y=True,
    )


def _orders(pair: Pair) -> Mapping[str, core.Order]:
    return pair.remember(core.compare_models, pair.sides[0].model, pair.sides[1].model)


def _crossings(order: core.Order, digits: int = 6) -> str:
    times = [num(time, digits) for time in order.crossings[:4]]
    return listed([*times, "more"] if len(order.crossings) > 4 else times)


def _finding(pair: Pair, code: str, order: core.Order) -> str:
    ages = _crossings(order, 3 if pair.sources else 6) or "an age past those checked"
    return {
        "<=": f"{pair.labels[1]} {ORDERS[code].means}",
        ">=": f"{pair.labels[0]} {ORDERS[code].means}",
        "=": "there is no difference",
        "crossing": f"the lead changes at {ages}",
    }.get(order.relation, "it is undefined")


def _row(pair: Pair, code: str, order: core.Order) -> Row:
    return {
        "Order": f"{code}: {ORDERS[code].name}",
        "Better": {"<=": pair.labels[1], ">=": pair.labels[0]}.get(order.relation, "Neither"),
        "Meaning": f"{_finding(pair, code, order)}. {order.note}".strip(" ."),
    }


def say(pair: Pair) -> str:
    """For two distributions."""
    models, names = [side.model for side in pair.sides], [plain(label) for label in pair.labels]
    order = pair.remember(core.survival_order, *models)
    medians = (
        f"The median life is {num(models[0].quantile(0.5))} for {names[0]}, and "
        f"{num(models[1].quantile(0.5))} for {names[1]}."
    )
    if order.relation == "=":
        return "**The two lifetimes are the same.**"
    if order.relation != "crossing":
        return (
            f"**{names[order.relation == '<=']} lasts longer**: its survival is at least as high "
            f"at every age. {medians}"
        )
    probe = (order.checked[0] * order.crossings[0]) ** 0.5 if order.crossings else order.checked[0]
    first, second = (side.model.log_cumulative_hazard(probe) for side in pair.sides)
    return (
        f"**Neither lasts longer at every age.** {names[int(second < first)]} leads at first, and "
        f"the survival curves cross at t = {_crossings(order, 3)}."
    )
