"""The verdict on two designs, the numbers behind it, and the size of test that would settle it."""

from contextlib import suppress

import numpy as np
import streamlit as st

import core
from core.inference.comparison import Comparison
from core.inference.significance import Significance

from .. import controls, display, figures
from ..cache import remember
from ..figures import Curve, Figure
from ..pair_picker import Pair
from ..subject import Source
from ..text import answer, guarded, message, num, p_value, plain, round_figure
from . import common, orders


def _comparison(first: Source, second: Source) -> Comparison:
    return remember(
        (first.key, second.key, "comparison"),
        lambda: core.compare_samples(first.sample, second.sample),
    )


def say(pair: Pair) -> None:
    if pair.sources is None:
        answer(orders.verdict(pair))
        return
    first, second = pair.sources
    if first.unit != second.unit:
        units = " and ".join(plain(source.unit or "an unknown unit") for source in pair.sources)
        st.warning(
            f"The two sides are measured in {units}. Everything below treats these as one unit; "
            "only the aging intensities can be compared without that."
        )
    if first.key == second.key:
        answer("Both sides are the same sample. Choose another for one of them.")
        return
    result, names, side = (
        _comparison(first, second),
        [plain(label) for label in pair.labels],
        pair.sides[0],
    )
    if result.difference is None:
        answer(f"**The data cannot tell which lasts longer.** {message(' '.join(result.notes))}")
        return
    gap = result.difference
    ahead = int(gap.estimate < 0)
    lower, upper = (-gap.upper, -gap.lower) if ahead else (gap.lower, gap.upper)
    size = side.when(abs(gap.estimate)).removeprefix("t = ")
    detail = (
        f"Up to {side.when(result.horizon, 4)}, the mean life of {names[ahead]} is {size} longer "
        f"(95% interval {num(lower)} to {num(upper)}; {p_value(gap.pvalue)})."
    )
    if result.crossing:
        leads = [
            f"{names[lead.leader]} leads from {num(lead.start)} to "
            f"{num(lead.end)}{'' if lead.clear else ' (not clearly)'}"
            for lead in result.leads[:4]
        ]
        headline = (
            "**The curves cross**, so the better design depends on the mission: "
            f"{'; '.join(leads)}."
        )
    elif result.winner is None:
        headline = "**The data cannot tell which lasts longer.**"
    else:
        headline = f"**{names[result.winner]} lasts longer.**"
    if result.winner is None and not result.crossing:
        detail += "".join(
            f" {names[lead.leader]} does lead for a time, from {num(lead.start)} to "
            f"{num(lead.end)}."
            for lead in result.leads[:2]
            if lead.clear
        )
    bias = " The unfailed units are left out, which understates both lives." * pair.failures_only
    answer(f"{headline} {detail}{bias} {message(' '.join(result.notes))}")


def _logrank(first: Source, second: Source, rho: int) -> Significance:
    return remember(
        (first.key, second.key, "logrank", rho),
        lambda: core.logrank(first.sample, second.sample, rho=rho),
    )


def reference_note(pair: Pair) -> None:
    if pair.sources and not _comparison(*pair.sources).crossing:
        with suppress(core.InputError):
            st.caption(f"For reference: log-rank {p_value(_logrank(*pair.sources, 0).pvalue)}.")


def numbers(pair: Pair) -> None:
    assert pair.sources is not None
    sources, result = pair.sources, _comparison(*pair.sources)
    left, right = st.columns(2, gap="medium")
    with left:
        horizon = controls.number("horizon", "Horizon of the mean life", result.horizon)
    with right:
        mission = controls.number("mission", "Mission time", round_figure(result.horizon / 4))
    samples = [source.sample for source in sources]
    curves = [common.product_limit(source) for source in sources]
    rows: dict[str, list[object]] = {
        "Units": [sample.size for sample in samples],
        "Failed": [sample.failures for sample in samples],
        "B10 life (10% failed)": [curve.life(0.1) for curve in curves],
        "Median life": [curve.life(0.5) for curve in curves],
    }
    with guarded():
        rows[f"Reliability at {num(mission, 4)}"] = [curve.reliability(mission) for curve in curves]
    with guarded():
        means = [core.restricted_mean(sample, horizon) for sample in samples]
        rows[f"Mean life up to {num(horizon, 4)}"] = [mean.estimate for mean in means]
        rows["Its standard error"] = [mean.standard_error for mean in means]
    display.table(
        "Both designs",
        [
            {"Measure": name} | dict(zip(pair.labels, row, strict=True))
            for name, row in rows.items()
        ],
        digits=4,
    )
    st.caption(
        "Brackets are 95% intervals. A life or limit that the data do not reach is not known. A "
        "life is the first time at which the Kaplan-Meier curve reaches the share."
    )
    tests: list[dict[str, object]] = []
    with guarded():
        gap = core.restricted_mean_difference(samples[0], samples[1], horizon)
        tests.append({"Test": "Mean life, first − second", "Result": gap, "p": gap.pvalue})
    with guarded():
        for rho, name in enumerate(
            ("Log-rank chi-square", "The same, stressing early failures (rho = 1)")
        ):
            found = _logrank(*sources, rho)
            tests.append({"Test": name, "Result": found.statistic, "p": found.pvalue})
    display.table("Tests of a difference", tests)
    common.caption(
        "The verdict rests on one result, fixed beforehand: the difference in mean life up to "
        f"{num(result.horizon, 4)}, as far as both groups are known. The others are for "
        "reference; picking the smallest p would overstate the evidence.",
        "The curves cross, so early and late differences cancel in the log-rank test: do not rely "
        "on it." * result.crossing,
    )


def plan(pair: Pair) -> None:
    left, right = st.columns([1, 2], gap="medium")
    with left:
        ratio = controls.slider("hazard_ratio", "Hazard ratio to detect", 1.1, 5, 2, 0.1)
        power = controls.slider("chance", "Chance of detecting it", 0.5, 0.99, 0.8, 0.01)
        seen = (
            f" This test has {sum(source.sample.failures for source in pair.sources):,}."
            if pair.sources
            else ""
        )
        st.markdown(
            f"A test needs **{core.failures_needed(ratio, power=power):,} failures** in the two "
            f"groups together.{seen}"
        )
        st.caption(
            "Schoenfeld's formula, for equal groups, a constant hazard ratio and a two-sided "
            "log-rank test at 5%. Units that do not fail do not count."
        )
    with right:
        ratios = np.linspace(1.1, 5, 79)
        curves = [
            Curve(
                "Failures needed",
                ratios,
                [core.failures_needed(each, power=power) for each in ratios],
                figures.SURVIVAL,
            ),
            Curve(
                "Your choice",
                ratio,
                core.failures_needed(ratio, power=power),
                figures.MARKED,
                kind="points",
            ),
        ]
        display.chart(
            Figure("Size of the test", "Hazard ratio", "Failures, log scale", curves, log_y=True)
        )
