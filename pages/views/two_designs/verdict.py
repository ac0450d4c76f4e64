"""Which of two lasts longer."""

from contextlib import suppress

import core
from pages.ui import survival
from pages.ui.charts import figures
from pages.ui.charts.figures import Figure
from pages.ui.pickers.pair import Pair, pick_method, pick_pair
from pages.ui.settings import Settings
from pages.ui.subject import POINTS, Subject
from pages.ui.text import num, p_value, plain, sentences
from pages.ui.verdicts import spanning
from pages.ui.view import Result

from . import hazard_and_intensity, stochastic_orders

_CANNOT_TELL = "**The data cannot tell which lasts longer.**"
_METHOD = (
    "The verdict rests on one result, fixed beforehand: the difference in mean life up to the "
    "last age at which both groups are known. Numbers on this page refer to Swain, Bhattacharjee "
    "and Misra, *A case study to analyze ageing phenomenon in reliability theory*."
)


def view(subject: Subject, settings: Settings) -> Result:
    pair = pick_method(pick_pair(subject, settings), settings)
    figure, problems = _figure(pair)
    reading = (
        survival.reading(pair.sources) if pair.sources else "The higher curve is the better design."
    )
    if pair.method != "smooth":
        reading = "The paper's estimates come with no measure of uncertainty."
    if len(pair.sources) == 2 and not pair.comparisons[0].crossing:
        with suppress(core.InputError):
            reading += f" For reference: log-rank {p_value(pair.logrank().pvalue)}."
    return Result(
        _say(pair),
        [figure] if figure else [],
        reading,
        [*pair.cautions, *problems],
        method=[_METHOD],
        python=_code(pair),
    )


def _figure(pair: Pair) -> tuple[Figure | None, list[str]]:
    if pair.method != "smooth" or not pair.sources:
        return hazard_and_intensity.figure_of(pair, "reliability")
    sides = list(zip(pair.sides, pair.labels, figures.SIDES, strict=True))
    data = [(side.source, label, style) for side, label, style in sides if side.source]
    models, problems = hazard_and_intensity.curves_of(
        pair, "reliability", [each for each in sides if not each[0].source]
    )
    return survival.data_figure(pair.sides[0], data, models, "Reliability"), problems


def _say(pair: Pair) -> str:
    if not pair.sources:
        return stochastic_orders.say(pair)
    if len(pair.sources) == 1:
        return (
            "**A verdict needs two samples.** The curves set the data beside a distribution. "
            "Choose a second group, or a data set with two."
        )
    if pair.sources[0].key == pair.sources[1].key:
        return "Both sides are the same sample. Choose another for one of them."
    result, *others = pair.comparisons
    if result.difference is None:
        return _CANNOT_TELL
    if any((each.winner, each.crossing) != (result.winner, result.crossing) for each in others):
        return (
            f"{_CANNOT_TELL} It depends on how the times were rounded, so answer the question "
            "above."
        )
    names, side = [plain(label) for label in pair.labels], pair.sides[0]
    gap = spanning(
        core.Interval(d.estimate, d.lower, d.upper)
        for each in pair.comparisons
        if (d := each.difference)
    )
    pvalue = max(each.difference.pvalue for each in pair.comparisons if each.difference)
    ahead = int(gap.estimate < 0)
    lower, upper = (-gap.upper, -gap.lower) if ahead else (gap.lower, gap.upper)
    detail = (
        f"Up to {side.when(result.horizon, 4)}, the mean {side.words.life} of {names[ahead]} is "
        f"{side.amount(abs(gap.estimate))} longer (95% interval {num(lower)} to {num(upper)}; "
        f"{p_value(pvalue)})."
    )
    return sentences(_headline(result, names), detail, *_passing_leads(result, names))


def _headline(result: core.Comparison, names: list[str]) -> str:
    if result.crossing:
        leads = [
            f"{names[lead.leader]} leads from {num(lead.start)} to "
            f"{num(lead.end)}{'' if lead.clear else ' (not clearly)'}"
            for lead in result.leads[:4]
        ]
        return (
            "**The curves cross**, so the better design depends on the mission: "
            f"{'; '.join(leads)}."
        )
    return _CANNOT_TELL if result.winner is None else f"**{names[result.winner]} lasts longer.**"


def _passing_leads(result: core.Comparison, names: list[str]) -> list[str]:
    if result.winner is not None or result.crossing:
        return []
    return [
        f"{names[lead.leader]} does lead for a time, from {num(lead.start)} to {num(lead.end)}."
        for lead in result.leads[:2]
        if lead.clear
    ]


def _code(pair: Pair) -> list[str]:
    lines = []
    for name, side in zip(("first", "second"), pair.sides, strict=True):
        if side.source is None:
            first, last = pair.model_span
            lines.append(
                f"{name} = {side.code}.survival(np.linspace({first!r}, {last!r}, {POINTS + 1})[1:])"
            )
        elif pair.method == "smooth":
            lines += [
                f"curve = core.kaplan_meier({side.source.code})",
                f"{name} = curve.survival(curve.time)",
            ]
        else:
            lines.append(f"{name} = {pair.intervals_code(side.source)}.reliability")
    if len(pair.sources) == 2:
        lines.append(f"print(core.compare_samples({pair.sources[0].code}, {pair.sources[1].code}))")
    return [*lines, "print(first, second)"]
