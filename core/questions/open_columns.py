"""A comparison in words, with and without the columns that may have been measured later."""

from collections.abc import Sequence

from ..analysis.both_ways import BothWays
from ..analysis.pair import Pair, Verdict
from ..analysis.standings import Standings
from ..charts.figures import Figure
from ..charts.ranges import ranges
from ..wording.effects import named
from ..wording.sizes import between, says_nothing, times
from ..wording.text import plain

METHOD = (
    "Until a column is said to be known at the start, a winner must win both with and without it. "
    "Holding fixed what was measured later can hide a true effect, or reverse it."
)


def _depends(found: BothWays[Verdict] | BothWays[Standings], without: str, held: str) -> str:
    columns = named(list(found.columns), 3)
    were, they = ("was", "it") if len(found.columns) == 1 else ("were", "they")
    return (
        f"**The answer depends on whether {columns} {were} known at the start.** If so, {held}. "
        f"If {they} {were} measured later, {without}."
    )


def say_verdicts(pair: Pair, found: BothWays[Verdict]) -> str:
    """Give both results of two designs, if they disagree."""
    return _depends(found, _in_brief(pair, found.without), _in_brief(pair, found.held))


def _in_brief(pair: Pair, verdict: Verdict) -> str:
    words, names = pair.sides[0].words, [plain(label) for label in pair.labels]
    if verdict.crossing:
        return "the curves cross"
    side = 0 if verdict.winner is None else words.better(verdict.winner)
    ratio, rate = verdict.hazard_ratio(side), f"the {words.failure} rate"
    if verdict.winner is None:
        size = (
            f": {names[0]} has {between(ratio)} times {rate} of {names[1]}"
            if ratio and not says_nothing(ratio)
            else ""
        )
        return f"neither is clearly better{size}"
    size = f", with {times(ratio, f'{rate} of {names[1 - side]}', named=False)}" if ratio else ""
    return f"{names[side]} {words.wins}{size}"


def say_also_held(pair: Pair, found: BothWays[Verdict]) -> str:
    """Give the second result of two designs, if it agrees."""
    if not found.columns:
        return ""
    winner, words = found.held.winner, pair.sides[0].words
    ratio = found.held.hazard_ratio(0 if winner is None else words.better(winner))
    size = ""
    if ratio and winner is not None:
        size = f": the rate is then {times(ratio, 'as high', named=False)}"
    return f"{say_same(found.columns)}{size}."


def say_same(columns: Sequence[str]) -> str:
    """Return, without its full stop, the sentence for a claim that holds both ways."""
    held = (
        plain(columns[0]) if len(columns) == 1 else f"the {len(columns)} factors that could matter"
    )
    return f"Allowing for {held} gives the same answer"


def ratios_both_ways(pair: Pair, found: BothWays[Verdict]) -> Figure | None:
    ratios = {"Known at the start": found.held, "Measured later": found.without}
    rows = [(name, ratio) for name, each in ratios.items() if (ratio := each.hazard_ratio())]
    first, second = pair.labels
    return (
        ranges("Both ways", f"Hazard ratio of {first} to {second}", rows, ratios=True)
        if rows
        else None
    )


def say_rankings(found: BothWays[Standings]) -> str:
    """Give both results of many groups, if they disagree."""
    without, held = (
        f"{plain(each.order[0])} comes first and {plain(each.order[-1])} last"
        if each.differ
        else "the data cannot tell the groups apart"
        for each in (found.without, found.held)
    )
    return _depends(found, without, held)


def say_omitted(result: Verdict | Standings) -> str:
    """Say what could not be held fixed."""
    if result.refusal:
        return f"This does not allow for the other factors. {result.refusal}"
    if result.adjusted and result.adjusted.omitted:
        omitted = named(list(result.adjusted.omitted), 3)
        return f"The groups also differ in {omitted}, which could not be allowed for."
    return ""
