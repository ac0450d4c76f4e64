"""Stochastic orders between the two sides (Definition 1.1 of the paper)."""

from collections.abc import Mapping

import core
from pages.ui.analysis.subject import Subject
from pages.ui.frame.settings import Settings
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result
from pages.ui.pickers.pair import Pair, pick_pair
from pages.ui.wording.text import checked, listed, num, plain

_ORDERS = {
    "ST": ("usual stochastic", "has the higher survival"),
    "HR": ("hazard rate", "has the lower hazard"),
    "RHR": ("reversed hazard rate", "has the higher reversed hazard"),
    "MRL": ("mean residual life", "has more life left"),
    "AI": ("aging intensity", "ages less intensely"),
    "LR": ("likelihood ratio", "is ever more likely at later failure times"),
}
_ESTIMATED = (
    "These orders describe the estimated curves, not the evidence: other samples could differ. "
    "MRL also rests on the extrapolated tail."
)


def view(subject: Subject, settings: Settings) -> Result:
    pair = pick_pair(subject, settings)
    found = _orders(pair)
    held = [code for code in _ORDERS if found[code].relation in ("<=", ">=", "=")]
    return Result(
        f"Of the six orders, {listed(held) or 'none'} would hold between the estimated curves."
        if pair.sources
        else say(pair),
        [Table("Stochastic orders", [_row(pair, code, found[code]) for code in _ORDERS])],
        f"An order holds only if it does at every time. {checked(found['ST'].checked)}",
        [*pair.cautions, _ESTIMATED if pair.sources else ""],
        method=["LR implies HR and RHR, each of those implies ST, and HR implies MRL."],
        python=[f"print(core.compare_models({pair.sides[0].code}, {pair.sides[1].code}))"],
    )


def _orders(pair: Pair) -> Mapping[str, core.Order]:
    return pair.remember(lambda: core.compare_models(pair.sides[0].model, pair.sides[1].model))


def _crossings(order: core.Order) -> str:
    times = [num(time, 6) for time in order.crossings[:4]]
    return listed([*times, "more"] if len(order.crossings) > 4 else times)


def _row(pair: Pair, code: str, order: core.Order) -> Row:
    name, meaning = _ORDERS[code]
    findings = {
        "<=": f"{pair.labels[1]} {meaning}",
        ">=": f"{pair.labels[0]} {meaning}",
        "=": "no difference",
        "crossing": f"the lead changes at {_crossings(order)}" if order.crossings else "",
    }
    return {
        "Order": f"{code}: {name}",
        "First against second": {"<=": "≤", ">=": "≥"}.get(order.relation, order.relation),
        "Meaning": f"{findings.get(order.relation, '')} {order.note}".strip(),
    }


def say(pair: Pair) -> str:
    """For two distributions."""
    models, names = [side.model for side in pair.sides], [plain(label) for label in pair.labels]
    order = pair.remember(lambda: core.survival_order(*models))
    medians = (
        "The median lives are "
        f"{' against '.join(num(side.model.quantile(0.5)) for side in pair.sides)}."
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
        f"the survival curves cross at t = {_crossings(order)}. {medians}"
    )
