"""The further numbers of a verdict, which stand in a table under its picture."""

from collections.abc import Iterator
from contextlib import suppress

import core
from core.analysis.pair import Pair
from core.wording.sizes import gap_in_words, times, to_settle
from core.wording.text import as_plain_text, capitalized, life_name, p_value, percent
from pages.ui.frame.tables import Table

Entry = tuple[str, str]


def side_ahead(pair: Pair) -> int:
    """Return the winner, or else the side with the better mean life."""
    found = pair.comparison
    assert found.difference is not None
    longer = int(found.difference.estimate < 0) if found.winner is None else found.winner
    return pair.sides[0].words.better(longer)


def as_observed(pair: Pair) -> Table:
    ahead = side_ahead(pair)
    return _table("The comparison in numbers", [*_sizes(pair, ahead), *_tests(pair)])


def all_else_equal(pair: Pair, found: core.AdjustedComparison, side: int) -> Table:
    """Give the adjusted gap and test, and then the plain comparison from the same side."""
    gap = gap_in_words(pair.sides[0].terms, found.difference, reverse=side == 0)
    test = "The stricter of two regressions" if found.looser_ratio else "The regression's test"
    entries = [_mean_life(pair, side, gap, found.horizon), (test, p_value(found.pvalue))]
    observed = [*_hazards(pair, side), *_sizes(pair, side), *_tests(pair)]
    entries += [(f"As observed: {name[0].lower()}{name[1:]}", value) for name, value in observed]
    return _table("The comparison in numbers", entries)


def _table(title: str, entries: list[Entry]) -> Table:
    rows = [
        {"Measure": as_plain_text(name), "Result": as_plain_text(value)} for name, value in entries
    ]
    return Table(title, rows)


def _mean_life(pair: Pair, side: int, gap: str, horizon: float) -> Entry:
    terms, words = pair.sides[0].terms, pair.sides[0].words
    name = f"Mean {words.life} of {pair.labels[side]}, up to {terms.when(horizon, 4)}"
    return name, gap


def _hazards(pair: Pair, side: int) -> Iterator[Entry]:
    if ratio := pair.comparison.hazard_ratio:
        size = times(ratio.inverted() if side else ratio, "as high", named=False)
        yield f"Hazard of {pair.labels[side]}", size


def _sizes(pair: Pair, side: int) -> Iterator[Entry]:
    found, words = pair.comparison, pair.sides[0].words
    assert found.difference is not None
    if found.unsettled:
        return
    gap = gap_in_words(pair.sides[0].terms, found.difference, reverse=side == 1)
    yield _mean_life(pair, side, gap, found.horizon)
    if ratio := found.life_ratio:
        life = capitalized(life_name(ratio.share))
        size = times(ratio.inverted() if side else ratio, "as long", named=False)
        yield f"{life} {words.life} of {pair.labels[side]}", size
        return
    bounds = [source.survival_curve.bounds(found.horizon) for source in pair.sources]
    if all(least == most for least, most in bounds):
        shares = [
            f"{percent(1 - float(lasting))} of {label}"
            for (lasting, _), label in zip(bounds, pair.labels, strict=True)
        ]
        yield f"Share that {words.failed} by then", ", and ".join(shares)


def _tests(pair: Pair) -> Iterator[Entry]:
    found, words = pair.comparison, pair.sides[0].words
    if found.logrank:
        own = p_value(found.logrank.pvalue)
        yield "Log-rank test, with the batches" if found.batches else "Log-rank test", own
        with suppress(core.CannotTell):
            if (usual := p_value(pair.logrank().pvalue)) != own:
                how = "without the batches" if found.batches else "by the usual chi-square"
                yield f"The same test {how}", usual
    if found.trend:
        faster = "not clear" if found.ages_faster is None else pair.labels[found.ages_faster]
        yield "Which ages faster", f"{faster} ({p_value(found.trend.pvalue)})"
    open_question = found.winner is None and not (found.crossing or found.unsettled)
    slight = found.hazard_ratio is not None and found.hazard_ratio.slight
    if open_question and found.failures_to_settle and not slight:
        yield (
            capitalized(f"{words.failure}s needed"),
            to_settle(found.failures_to_settle, "gap", words.failure),
        )
