"""A system's life, its reliability on a mission, and the parts that a target needs."""

import numpy as np
import streamlit as st

import core
from core.aging.systems import system_reliability

from .. import controls, display, figures
from ..figures import Curve, Figure
from ..text import counted, guarded, num, round_figure, with_limits
from . import common
from .systems import MOST_PARTS, System


def show(system: System) -> None:
    part = system.part
    rows = []
    for label, each in (("One part", System(part, 1, 1)), (system.label, system)):
        row: dict[str, object] = {
            "Life of": label,
            "B10 (10% failed)": each.life(0.1),
            "Median": each.life(0.5),
        }
        rows.append(row if part.model.truncated else row | {"Mean": _mean(each)})
    display.table("Life of the system", rows)
    beyond = [
        name for name, share in (("B10", 0.1), ("median", 0.5)) if system.life_extrapolates(share)
    ]
    surviving = float(system.model.survival(part.informed[1])) if part.source else 0
    common.caption(
        "Brackets are 95% bands." * bool(part.estimate),
        *(f"The system's {name} life is outside what the data inform." for name in beyond),
        f"{num(100 * surviving, 2)}% of systems outlast the data, so the mean rests on "
        "extrapolation." * (surviving > 0.01),
        "The kernel estimate ends early, so it gives no mean." * part.model.truncated,
    )
    left, right = st.columns([1, 2], gap="medium")
    with left:
        halfway = (min(part.typical, part.informed[1]) + part.informed[0]) / 2
        mission = controls.number("mission", "Mission time", round_figure(halfway))
        target = controls.number("target", "Target reliability", 0.99)
    with guarded():
        one = part.band(("mission", mission), lambda model: model.survival(mission), pointwise=True)
        if np.isnan(one.estimate):
            raise core.InputError(
                "The estimate ends before that mission time. Choose an earlier one."
            )
        values = [float(v) for v in (one.estimate, one.lower, one.upper) if not np.isnan(v)]
        fewest = [
            core.fewest_parts(value, system.needed, target, limit=MOST_PARTS) for value in values
        ]
        with left:
            _say(system, mission, target, values, fewest)
        with right:
            top = min(max(*(n or 0 for n in fewest), system.n, system.needed + 4) + 2, MOST_PARTS)
            sizes = np.unique(np.linspace(system.needed, top, 40).round().astype(int))
            chances = np.array([system_reliability(values, system.needed, n) for n in sizes]).T
            lower, upper = chances[1:] if values[1:] else (np.nan, np.nan)
            curves = [
                Curve(
                    f"With {system.needed} needed",
                    sizes,
                    chances[0],
                    figures.SURVIVAL,
                    lower,
                    upper,
                    kind="both",
                ),
                common.level("Target", sizes * 1.0, target),
            ]
            display.chart(
                Figure(
                    "Reliability on the mission",
                    "Parts installed, n",
                    "Chance of completing it",
                    curves,
                    zero=False,
                    height=340,
                )
            )


def _mean(system: System) -> object:
    median = float(system.life(0.5).estimate)
    near = median if median < np.inf else system.part.typical
    return system.part.band(
        ("mean", system.k, system.n),
        lambda model: core.mean_life(system.of(model), near=near),
        pointwise=True,
    )


def _say(
    system: System, mission: float, target: float, values: list[float], fewest: list[int | None]
) -> None:
    chances = system_reliability(values, system.needed, system.n)
    shown = with_limits(*chances, digits=4)
    text = f"This system completes the mission with probability **{shown}**. "
    if fewest[0] is None:
        text += (
            f"**No system of up to {MOST_PARTS:,} parts** reaches {target:g} with {system.needed} "
            "needed."
        )
    else:
        text += (
            f"Reaching {target:g} with {system.needed} needed takes "
            f"**{counted(fewest[0], 'part')}**."
        )
    if fewest[1:] and fewest[0]:
        text += (
            f" Allowing for the uncertainty in the data, it takes from {fewest[2]} to "
            f"{fewest[1] or f'more than {MOST_PARTS:,}'}."
        )
    st.markdown(text)
    if system.extrapolates(mission):
        st.warning(
            "The mission time is outside the ages that the data inform, so this is an "
            "extrapolation."
        )
