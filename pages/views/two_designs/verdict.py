"""Which of two lasts longer."""

import math
from dataclasses import replace

import core
from core.analysis.pair import Pair, verdict_of
from core.analysis.subject import Subject
from core.charts import figures, survival
from core.charts.designs import verdict_figure
from core.charts.figures import Figure
from core.wording import batches
from core.wording.sizes import contradicts, quote_test, times
from core.wording.text import percent, plain, sentences
from core.wording.words import Words
from pages.ui.frame.view import Result
from pages.ui.pickers.pair import pick_method, pick_pair
from pages.ui.pickers.picked import picked_factors
from pages.ui.settings.controls import Settings

from . import adjusted, side_by_side, stochastic_orders, verdict_table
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
    result = _result_for(pair, settings)
    return replace(result, answer=sentences(result.answer, _say_other_groups(pair)))


def _say_other_groups(pair: Pair) -> str:
    loaded = pair.sides[0].loaded
    if loaded is None or len(loaded.groups) <= 2 or len(pair.sources) < 2:
        return ""
    if pair.sides[1].loaded is not loaded:
        return ""
    return f"These are only 2 of the {len(loaded.groups)} groups: see All groups for the best."


def _result_for(pair: Pair, settings: Settings) -> Result:
    figure, problems = _figure(pair)
    reading = survival.reading(pair.sources) if pair.sources else "The higher curve lasts longer."
    if pair.method != "smooth":
        reading = "The paper's estimates come with no measure of uncertainty."
    crossing = len(pair.sources) == 2 and pair.comparison.crossing
    if len(pair.sources) == 2:
        reading = sentences(reading, *pair.comparison.dissent, _say_batches(pair))
    result = Result(
        _say(pair),
        [figure] if figure else [],
        reading,
        [*pair.caveats, *problems],
        [verdict_table.as_observed(pair)] if _has_sizes(pair) else [],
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


def _has_sizes(pair: Pair) -> bool:
    if not pair.has_different_samples:
        return False
    units = {source.unit for source in pair.sources} - {""}
    found = pair.comparison
    return len(units) < 2 and found.difference is not None and not found.confounded


def _figure(pair: Pair) -> tuple[Figure | None, list[str]]:
    if pair.method != "smooth" or not pair.sources:
        return side_by_side.figure_of(pair, "reliability")
    sides = list(zip(pair.sides, pair.labels, figures.SIDES, strict=True))
    data = [(side.data, label, style) for side, label, style in sides if side.data]
    models, problems = side_by_side.curves_of(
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
    if not pair.has_different_samples:
        return "**Both sides are the same sample.** Choose another for one of them."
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
    ahead = verdict_table.side_ahead(pair)
    if result.unsettled:
        return sentences(
            cannot_tell,
            "It depends on how the times were rounded, which is not known. If they are "
            "exact, the sizes are these.",
            _say_hazards(pair, ahead),
        )
    if result.crossing:
        return _say_crossing(pair, names)
    headline = _headline(result, names, words) or cannot_tell
    return sentences(headline, _say_hazards(pair, ahead), *_passing_leads(pair, names))


def _headline(result: core.Comparison, names: list[str], words: Words) -> str:
    slight = result.ages_faster is None and result.hazard_ratio and result.hazard_ratio.slight
    if result.winner is None:
        return "**They last about as long.**" if slight else ""
    better = names[words.better(result.winner)]
    return f"**{better} {words.wins}{', but only slightly' if slight else ''}.**"


def _say_crossing(pair: Pair, names: list[str]) -> str:
    result, words = pair.comparison, pair.sides[0].words
    leads = [
        f"{names[words.better(lead.leader)]} {'leads' if lead.clear else 'may lead'} "
        f"{pair.sides[0].terms.stretch(lead.start, lead.end)}."
        for lead in result.leads[:4]
    ]
    overall = ""
    if result.winner is not None and not result.clearly_crossing:
        overall = f"On the whole, {names[words.better(result.winner)]} {words.wins}."
    claim = f"**The curves cross, so which is better depends on the {words.age}.**"
    return sentences(claim, *leads, overall)


def _say_hazards(pair: Pair, ahead: int) -> str:
    found, names = pair.comparison, [plain(label) for label in pair.labels]
    ratio, rate = found.hazard_ratio, f"{pair.sides[0].words.failure} rate"
    assert found.logrank is not None
    name = "With the batches, the test" if found.batches else "The log-rank test"
    test = quote_test(ratio, name, found.logrank.pvalue)
    if ratio is None or (ratio.lower, ratio.upper) == (0, math.inf):
        return test
    size = times(ratio.inverted() if ahead else ratio, f"that of {names[1 - ahead]}")
    average = "" if found.ages_faster is None else " on average"
    return sentences(
        f"The {rate} (hazard) of {names[ahead]} is{average} {size}.",
        test if contradicts(ratio, found.logrank.pvalue) else "",
    )


def _say_none_failed(pair: Pair) -> str:
    if any(source.sample.failures or source.sample.delayed for source in pair.sources):
        return ""
    horizon = pair.comparison.horizon
    first, second = (
        f"{percent(source.survival_curve.least_reliability(horizon, pair.level))} of {plain(label)}"
        for source, label in zip(pair.sources, pair.labels, strict=True)
    )
    return f"At least {first} and {second} last to {pair.sides[0].terms.when(horizon, 4)}."


def _passing_leads(pair: Pair, names: list[str]) -> list[str]:
    result, words = pair.comparison, pair.sides[0].words
    if result.winner is not None:
        return []
    return [
        f"{names[words.better(lead.leader)]} leads for a time, "
        f"{pair.sides[0].terms.stretch(lead.start, lead.end)}."
        for lead in result.leads[:2]
        if lead.clear
    ]
