"""Stochastic orders between the two sides (Definition 1.1 of the paper)."""

import core
from core.aging.orders import Order

from .. import display
from ..cache import remember
from ..pair_picker import Pair
from ..text import checked, listed, num, plain
from . import common

_ORDERS = {
    "ST": ("usual stochastic", "has the higher survival"),
    "HR": ("hazard rate", "has the lower hazard"),
    "RHR": ("reversed hazard rate", "has the higher reversed hazard"),
    "MRL": ("mean residual life", "has more life left"),
    "AI": ("aging intensity", "ages less intensely"),
    "LR": ("likelihood ratio", "is ever more likely at later failure times"),
}


def _orders(pair: Pair) -> dict[str, Order]:
    first, second = pair.sides
    return remember((pair.key, "orders"), lambda: core.compare_models(first.model, second.model))


def _crossings(order: Order) -> str:
    return listed([num(time, 6) for time in order.crossings[:4]]) + " and more" * (
        len(order.crossings) > 4
    )


def verdict(pair: Pair) -> str:
    """For a pair in which at least one side is a distribution."""
    if any(side.source for side in pair.sides):
        return (
            "**A verdict needs two samples.** The curves set the data beside a distribution. "
            "Choose a second group, or a data set with two, such as the deadbolt locks."
        )
    order, names = _orders(pair)["ST"], [plain(label) for label in pair.labels]
    medians = " against ".join(num(side.model.quantile(0.5)) for side in pair.sides)
    if order.relation == "=":
        return "**The two lifetimes are the same.**"
    if order.relation != "crossing":
        return (
            f"**{names[order.relation == '<=']} lasts longer**: its survival is at least as high "
            f"at every age. The median lives are {medians}."
        )
    probe = (order.checked[0] * order.crossings[0]) ** 0.5 if order.crossings else order.checked[0]
    first, second = (side.model.log_cumulative_hazard(probe) for side in pair.sides)
    return (
        f"**Neither lasts longer at every age.** {names[int(second < first)]} leads at first, and "
        f"the survival curves cross at t = {_crossings(order)}. The median lives are {medians}."
    )


def show(pair: Pair) -> None:
    found = _orders(pair)
    rows = []
    for code, (name, meaning) in _ORDERS.items():
        order = found[code]
        findings = {
            "<=": f"{pair.labels[1]} {meaning}",
            ">=": f"{pair.labels[0]} {meaning}",
            "=": "no difference",
            "crossing": f"the lead changes at {_crossings(order)}" if order.crossings else "",
        }
        sign = {"<=": "≤", ">=": "≥"}.get(order.relation, order.relation)
        rows.append(
            {
                "Order": f"{code}: {name}",
                "First against second": sign,
                "Meaning": f"{findings.get(order.relation, '')} {order.note}".strip(),
            }
        )
    display.table("Stochastic orders", rows)
    data = [side for side in pair.sides if side.source]
    common.caption(
        checked(found["ST"].checked),
        "An order holds only if it does at every time.",
        "LR implies HR and RHR, each of those implies ST, and HR implies MRL." * (not data),
        common.curve_only_note(data[0]) + " MRL also depends on the extrapolated tail."
        if data
        else "",
    )
