"""The part of the verdict that holds the other factors fixed."""

from dataclasses import replace

import core
from core.analysis.both_ways import BothWays
from core.analysis.pair import UNADJUSTED, Pair, Verdict
from core.charts import survival
from core.charts.designs import standardised
from core.charts.figures import Figure
from core.questions import open_columns
from core.questions.verdicts import CROSSING
from core.wording.effects import named
from core.wording.sizes import contradicts, quote_test, times
from core.wording.text import message, plain, sentences
from pages.ui.frame.view import Result

from . import verdict_table
from .dependence import asking

_METHOD = (
    "All else equal, the verdict is the likelihood ratio test of the design in a regression on the "
    "other factors: Cox's, or the Weibull's for intervals. A winner must also win in a looser "
    "model, where unbalanced numbers may bend and unbalanced levels are strata. Each standardised "
    "curve is the mean survival of all the units, had they been of that design. Only recorded "
    "factors can be allowed for."
)


def with_factors(result: Result, pair: Pair, both: BothWays[Verdict]) -> Result:
    """The verdict that stands, or else both results and the question that decides."""
    held = _with_verdict(result, pair, both.held)
    if not both.columns or (loaded := pair.sides[0].loaded) is None:
        return held
    without = _with_verdict(result, pair, both.without) if both.without.deciding else result
    allowed = f"“All else equal” holds {named(list(both.columns), 12)} fixed."
    methods = [*held.method, open_columns.METHOD]
    held = replace(held, reading=sentences(held.reading, allowed), method=methods)
    if both.stands:
        return replace(
            held, answer=sentences(without.answer, open_columns.say_also_held(pair, both))
        )
    return asking(held, open_columns.say_verdicts(pair, both), loaded, both.columns[0])


def _with_verdict(result: Result, pair: Pair, verdict: Verdict) -> Result:
    """The plain verdict, with the adjusted one if any factor matters or is unbalanced."""
    if (found := verdict.adjusted) is None:
        return _warned(result, UNADJUSTED, verdict.refusal)
    if not verdict.deciding:
        fault = "differs between the groups"
        if not found.matter:
            fault = f"clearly matters or {fault}"
        if found.adjusted_for:
            checked = f"No other factor {fault} ({named(found.adjusted_for)})."
            result = replace(result, reading=sentences(result.reading, checked))
        if found.omitted and verdict.winner is not None:
            doubt = f"The design cannot be told apart from {named(list(found.omitted))}."
            result = replace(result, answer=f"**{doubt}** {result.answer}")
        return _warned(result, *map(message, found.notes[: len(found.omitted)]))
    observed = [
        replace(each, title="As observed", curves=each.curves[:2], boxes=())
        for each in result.shown
        if isinstance(each, Figure)
    ]
    fixed = replace(standardised(pair, found), at_risk=observed[0].at_risk)
    crossing = CROSSING if pair.comparison.clearly_crossing else ""
    return replace(
        _warned(result, _say_looser(pair, found), *map(message, found.notes)),
        answer=sentences(_say(pair, verdict, found), crossing),
        reading=survival.reading(pair.sources),
        shown=[*observed, fixed],
        more=[verdict_table.all_else_equal(pair, found, _side_told(pair, verdict))],
        method=[*result.method, _METHOD],
    )


def _warned(result: Result, *warnings: str) -> Result:
    return replace(result, warnings=[*result.warnings, *warnings])


def _verdict(pair: Pair, winner: int | None) -> str:
    words = pair.sides[0].words
    if winner is None:
        return f"the data cannot tell which {words.wins}"
    return f"{plain(pair.labels[words.better(winner)])} {words.wins}"


def _side_told(pair: Pair, verdict: Verdict) -> int:
    return 1 if verdict.winner is None else pair.sides[0].words.better(verdict.winner)


def _say(pair: Pair, verdict: Verdict, found: core.AdjustedComparison) -> str:
    names, side = [plain(label) for label in pair.labels], _side_told(pair, verdict)
    ratio, observed = verdict.hazard_ratio(side), pair.comparison.winner
    assert ratio is not None
    said = [
        f"**All else equal, {_verdict(pair, verdict.winner)}.**",
        f"With {named(found.adjusted_for)} held fixed, the hazard of {names[side]} is "
        f"{times(ratio, f'that of {names[1 - side]}')}.",
    ]
    if contradicts(ratio, found.pvalue):
        said.append(quote_test(ratio, "The test", found.pvalue))
    if verdict.winner != observed:
        why = f", but the groups differ in {named(found.unbalanced)}" if found.unbalanced else ""
        said.append(f"As observed, {_verdict(pair, observed)}{why}.")
    return sentences(*said)


def _say_looser(pair: Pair, found: core.AdjustedComparison) -> str:
    """If the two models disagree."""
    if found.looser_ratio is None:
        return ""
    sides = {(r.lower > 1, r.upper < 1) for r in (found.hazard_ratio, found.looser_ratio)}
    if len(sides) == 1:
        return ""
    return (
        f"This depends on the model. If {named(found.unbalanced)} may act more freely, "
        f"{plain(pair.labels[1])} has {times(found.looser_ratio, 'the hazard')}."
        + (" The interval above spans both models'." if found.winner is None else "")
    )
