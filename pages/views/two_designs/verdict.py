"""Which of two lasts longer."""

import math
from contextlib import suppress
from dataclasses import replace

import core
from core.analysis.pair import Pair, verdict_of
from core.analysis.subject import Subject
from core.charts import figures, survival
from core.charts.designs import verdict_figure
from core.charts.figures import Figure
from core.wording import batches
from core.wording.sizes import interval_name, longer_by, quote_test, times, to_settle
from core.wording.text import from_to, num, p_value, percent, plain, sentences
from core.wording.words import Words
from pages.ui.frame.view import Result
from pages.ui.pickers.pair import pick_method, pick_pair
from pages.ui.pickers.picked import picked_factors
from pages.ui.settings.controls import Settings

from . import adjusted, hazard_and_intensity, stochastic_orders
from .dependence import interaction_of_groups, with_interaction

_METHOD = (
    "A design lasts longer if the log-rank test finds that it fails less, and its mean life is "
    "also the longer, up to the last age at which both curves are known. With exact times or one "
    "schedule of inspections the p is exact (a mid-p), so it holds for small and unequal groups. "
    "The hazard ratio has likelihood limits, and with exact times it is Cox's."
)
_CROSSING_METHOD = (
    "A design leads where its survival is higher by more than chance. A lead is clear if it also "
    "passes a limit that allows for looking at every age."
)
_NUMBERING = (
    "Numbers on this page refer to Swain, Bhattacharjee and Misra, *A case study to analyze ageing "
    "phenomenon in reliability theory*."
)


def view(subject: Subject, settings: Settings) -> Result:
    pair = pick_method(pick_pair(subject, settings), settings)
    figure, problems = _figure(pair)
    reading = survival.reading(pair.sources) if pair.sources else "The higher curve lasts longer."
    if pair.method != "smooth":
        reading = "The paper's estimates come with no measure of uncertainty."
    crossing = len(pair.sources) == 2 and pair.comparison.crossing
    if len(pair.sources) == 2:
        reading = sentences(
            reading,
            *pair.comparison.dissent,
            "" if crossing else _textbook(pair),
            _say_batches(pair),
        )
    result = Result(
        _say(pair),
        [figure] if figure else [],
        reading,
        [*pair.caveats, *problems],
        method=[
            _CROSSING_METHOD if crossing else _METHOD,
            batches.METHOD if len(pair.sources) == 2 and pair.comparison.batches else "",
            *map(survival.method, pair.sources[:1]),
            _NUMBERING,
        ],
    )
    if not (pair.groups_with_factors and (loaded := pair.sides[0].loaded)):
        return result
    result = adjusted.with_factors(result, pair, verdict_of(pair, picked_factors(loaded, settings)))
    found = interaction_of_groups(pair.sides[0], settings) if pair.method == "smooth" else None
    if found and len(loaded.groups) > 2:
        remark = f"Among all the groups, which is better depends on {plain(found.factor)}."
        return replace(result, warnings=[*result.warnings, remark])
    return with_interaction(result, pair.sides[0], settings, found)


def _say_batches(pair: Pair) -> str:
    found = pair.comparison
    if found.batches is None or found.confounded:
        return ""
    sample = next(each.sample for each in pair.sources if each.sample.batch_rows)
    return batches.say_scatter(sample, found.batches, pair.level)


def _textbook(pair: Pair) -> str:
    """What other tools print, if it is not the p that the answer quotes."""
    own = pair.comparison.logrank
    with suppress(core.CannotTell):
        if own and (usual := p_value(pair.logrank().pvalue)) != p_value(own.pvalue):
            if pair.comparison.batches:
                return f"Without the batches, the log-rank test would give {usual}."
            return f"The answer's p is exact; the usual chi-square gives log-rank {usual}."
    return ""


def _figure(pair: Pair) -> tuple[Figure | None, list[str]]:
    if pair.method != "smooth" or not pair.sources:
        return hazard_and_intensity.figure_of(pair, "reliability")
    sides = list(zip(pair.sides, pair.labels, figures.SIDES, strict=True))
    data = [(side.data, label, style) for side, label, style in sides if side.data]
    models, problems = hazard_and_intensity.curves_of(
        pair, "reliability", [each for each in sides if not each[0].data]
    )
    if len(data) < 2:
        return survival.data_figure(pair.sides[0], data, models, "Reliability"), problems
    return verdict_figure(pair), problems


def _say(pair: Pair) -> str:
    if not pair.sources:
        return stochastic_orders.say(pair)
    if len(pair.sources) == 1:
        return (
            "**A verdict needs two samples.** The curves set the data beside a distribution. "
            "Choose a second group, or a data set with two."
        )
    if pair.sources[0].sample is pair.sources[1].sample:
        return "Both sides are the same sample. Choose another for one of them."
    first, second = (plain(source.unit) for source in pair.sources)
    if first and second and first != second:
        return (
            f"**Lives in {first} cannot be compared with lives in {second}.** Choose two sides "
            "that have one unit, or compare how they age."
        )
    result, names = pair.comparison, [plain(label) for label in pair.labels]
    words = pair.sides[0].words
    cannot_tell = f"**The data cannot tell which {words.wins}.**"
    if result.difference is None:
        return sentences(cannot_tell, _say_none_failed(pair))
    if result.confounded and (loaded := pair.sides[0].loaded) and loaded.everyone.batch_rows:
        return batches.say_confounded(loaded.everyone, loaded.dataset.design)
    ahead = int(result.difference.estimate < 0) if result.winner is None else result.winner
    ahead = words.better(ahead)
    if result.unsettled:
        return sentences(
            cannot_tell,
            "It depends on how the times were rounded, which is not known. If they are "
            "exact, the sizes are these.",
            _say_hazards(pair, ahead),
        )
    if result.crossing:
        return sentences(_say_crossing(result, names, words), _say_lives(pair, ahead))
    headline = _headline(result, names, words) or cannot_tell
    return sentences(
        headline,
        _say_hazards(pair, ahead),
        _say_lives(pair, ahead),
        *_passing_leads(result, names, words),
        _say_aging(result, names),
        to_settle(result.failures_to_settle, "gap", pair.sides[0].words.failure)
        if headline == cannot_tell
        else "",
    )


def _headline(result: core.Comparison, names: list[str], words: Words) -> str:
    slight = result.ages_faster is None and result.hazard_ratio and result.hazard_ratio.slight
    if result.winner is None:
        return "**They last about as long.**" if slight else ""
    better = names[words.better(result.winner)]
    return f"**{better} {words.wins}{', but only slightly' if slight else ''}.**"


def _say_crossing(result: core.Comparison, names: list[str], words: Words) -> str:
    leads = [
        f"{names[words.better(lead.leader)]} leads from {num(lead.start)} to "
        f"{num(lead.end)}{'' if lead.clear else ' (not clearly)'}"
        for lead in result.leads[:4]
    ]
    return sentences(
        f"**The curves cross**, so the better design depends on the mission: {'; '.join(leads)}.",
        ""
        if result.winner is None or result.clearly_crossing
        else f"On the whole, {names[words.better(result.winner)]} {words.wins}.",
    )


def _say_hazards(pair: Pair, ahead: int) -> str:
    ratio, names = pair.comparison.hazard_ratio, [plain(label) for label in pair.labels]
    assert pair.comparison.logrank is not None
    name = "With the batches, the test" if pair.comparison.batches else "The log-rank test"
    test = quote_test(ratio, name, pair.comparison.logrank.pvalue)
    if ratio is None or (ratio.lower, ratio.upper) == (0, math.inf):
        return test
    size = times(ratio.inverted() if ahead else ratio, f"that of {names[1 - ahead]}")
    average = "" if pair.comparison.ages_faster is None else " on average"
    return f"The hazard of {names[ahead]} is{average} {size}. {test}"


def _say_lives(pair: Pair, ahead: int) -> str:
    result, side = pair.comparison, pair.sides[0]
    gap, ratio, words = result.difference, result.life_ratio, side.words
    assert gap is not None
    limits = (-gap.upper, -gap.lower) if ahead else (gap.lower, gap.upper)
    longer = -gap.estimate if ahead else gap.estimate
    size = longer_by(side.terms, longer)
    if longer < 0:
        limits = -limits[1], -limits[0]
    text = (
        f"Up to {side.terms.when(result.horizon, 4)}, the mean {words.life} of "
        f"{plain(pair.labels[ahead])} is {size} "
        f"({interval_name(gap) + ' ' if result.crossing else ''}{from_to(*limits)})"
    )
    if ratio is None:
        return sentences(f"{text}.", _say_shares(pair, ahead))
    life = "median" if ratio.share == 0.5 else f"B{100 * ratio.share:g} {words.life}"
    size = times(ratio.inverted() if ahead else ratio, "as long", named=False)
    return f"{text}, and its {life} is {size}."


def _say_shares(pair: Pair, ahead: int) -> str:
    """Where both curves are known at the horizon, and differ there."""
    horizon, words = pair.comparison.horizon, pair.sides[0].words
    own, other = (pair.sources[at].survival_curve.bounds(horizon) for at in (ahead, 1 - ahead))
    if own[0] != own[1] or other[0] != other[1] or own[0] == other[0]:
        return ""
    shares = [percent(1 - float(each[0])) for each in (own, other)]
    return f"By then {shares[0]} of its {words.many} {words.failed}, against {shares[1]}."


def _say_none_failed(pair: Pair) -> str:
    if any(source.sample.failures or source.sample.delayed for source in pair.sources):
        return ""
    horizon = pair.comparison.horizon
    first, second = (
        f"{percent(source.survival_curve.least_reliability(horizon, pair.level))} of {plain(label)}"
        for source, label in zip(pair.sources, pair.labels, strict=True)
    )
    return f"At least {first} and {second} last to {pair.sides[0].terms.when(horizon, 4)}."


def _say_aging(result: core.Comparison, names: list[str]) -> str:
    if result.trend is None:
        return ""
    if result.ages_faster is None:
        return "Neither clearly ages faster."
    return f"{names[result.ages_faster]} ages faster ({p_value(result.trend.pvalue)})."


def _passing_leads(result: core.Comparison, names: list[str], words: Words) -> list[str]:
    if result.winner is not None:
        return []
    return [
        f"{names[words.better(lead.leader)]} does lead for a time, "
        f"from {num(lead.start)} to {num(lead.end)}."
        for lead in result.leads[:2]
        if lead.clear
    ]
