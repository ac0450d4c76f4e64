"""The part of the verdict that holds the other factors fixed."""

from dataclasses import replace

import numpy as np

import core
from pages.ui.analysis.subject import Subject
from pages.ui.charts import figures, survival
from pages.ui.charts.figures import Curve, Figure
from pages.ui.charts.quantities import SURVIVAL
from pages.ui.frame.settings import Settings
from pages.ui.frame.view import Result
from pages.ui.pickers.factors import picked_beside
from pages.ui.pickers.pair import UNADJUSTED, Pair
from pages.ui.wording.effects import named
from pages.ui.wording.sizes import longer_by, quote_test, times
from pages.ui.wording.text import from_to, message, plain, sentences

from .gap import with_area

CROSSING = "As observed the curves cross, so the ratio may be only an average over the ages."
_METHOD = (
    "All else equal, the verdict is the likelihood ratio test of the design in a regression on the "
    "other factors: Cox's, or the Weibull's for intervals. A winner must also win in a looser "
    "model, where unbalanced numbers may bend and unbalanced levels are strata. Each standardised "
    "curve is the mean survival of all the units, had they been of that design. Only recorded "
    "factors can be allowed for."
)


def _picks(pair: Pair, settings: Settings) -> tuple[core.Sample, str, list[str] | None]:
    """Both sides as one sample, the name of the design, and the reader's own factors."""
    loaded = pair.sides[0].loaded
    assert loaded is not None
    sample = pair.remember(loaded.dataset.pair, *pair.groups_with_factors)
    return sample, loaded.dataset.design, picked_beside(loaded, sample, settings)


def comparison_of(pair: Pair, settings: Settings) -> core.AdjustedComparison | None:
    """None if there is nothing to hold fixed."""
    if not pair.groups_with_factors or pair.comparison.difference is None:
        return None
    sample, design, picked = _picks(pair, settings)
    if pair.method != "smooth" or pair.failures_only or picked == []:
        return None
    return pair.remember(core.compare_adjusted, sample, design, picked, level=pair.level)


def decides(found: core.AdjustedComparison, observed: core.Comparison) -> bool:
    """Return whether the verdict is the adjusted one.

    One hazard ratio would hide curves that cross, and only an unbalanced factor could explain them.
    """
    return bool(found.unbalanced or (found.matter and not observed.clearly_crossing))


def with_factors(result: Result, pair: Pair, settings: Settings) -> Result:
    """The plain verdict, with the adjusted one if any factor matters or is unbalanced."""
    try:
        found = comparison_of(pair, settings)
    except core.CannotTell as error:
        return _warned(result, message(error))
    if found is None or (loaded := pair.sides[0].loaded) is None:
        return result
    result = replace(result, warnings=[each for each in result.warnings if each != UNADJUSTED])
    if not decides(found, pair.comparison):
        fault = "is unbalanced" if found.matter else "clearly matters or is unbalanced"
        checked = f"No other factor {fault} ({named(found.adjusted_for)})."
        result = replace(
            result, reading=sentences(result.reading, checked * bool(found.adjusted_for))
        )
        if found.omitted and pair.comparison.winner is not None:
            doubt = f"The design cannot be told apart from {named(list(found.omitted))}."
            result = replace(result, answer=f"**{doubt}** {result.answer}")
        return _warned(result, *map(message, found.notes[: len(found.omitted)]))
    (_, design, picked), groups = _picks(pair, settings), pair.groups_with_factors
    call = f"{loaded.code}.pair{tuple(groups)!r}, {design!r}{f', {picked!r}' if picked else ''}"
    observed = [
        replace(each, title="As observed", curves=each.curves[:2], boxes=())
        for each in result.shown
        if isinstance(each, Figure)
    ]
    fixed = replace(standardised(pair, found), at_risk=observed[0].at_risk)
    fixed = with_area(fixed, pair, (found.start, found.horizon), -found.difference.estimate)
    return replace(
        _warned(result, _say_looser(pair, found), *map(message, found.notes)),
        answer=sentences(_say(pair, found), CROSSING if pair.comparison.clearly_crossing else ""),
        reading=survival.reading(pair.sources),
        shown=[*observed, fixed],
        method=[*result.method, _METHOD],
        python=[*result.python, f"print(core.compare_adjusted({call}{pair.sides[0].level_code}))"],
    )


def _warned(result: Result, *warnings: str) -> Result:
    return replace(result, warnings=[*result.warnings, *warnings])


def _verdict(names: list[str], winner: int | None) -> str:
    return (
        "the data cannot tell which lasts longer"
        if winner is None
        else f"{names[winner]} lasts longer"
    )


def _say(pair: Pair, found: core.AdjustedComparison) -> str:
    names, side, observed = [plain(label) for label in pair.labels], pair.sides[0], pair.comparison
    winner = None if found.winner is None else int(found.winner == found.other)
    own = 1 if winner is None else winner
    ratio = found.hazard_ratio if own else found.hazard_ratio.inverted()
    adjusted = (
        f"With {named(found.adjusted_for)} held fixed, the hazard of {names[own]} is "
        f"{times(ratio, f'that of {names[1 - own]}')}, and {_say_gap(side, found, own)}. "
        f"{say_test(found)}"
    )
    crude = ""
    if size := observed.hazard_ratio:
        much = times(size.inverted() if own else size, "the hazard", named=False)
        crude = f"{names[own]} has {much}"
    if winner == observed.winner:
        headline = _verdict(names, winner)
        headline = headline.replace("the", "The", 1) if winner is None else headline
        plainly = f"As observed, {crude}." * bool(crude)
        return sentences(f"**{headline}**, also with all else equal.", adjusted, plainly)
    why = f" But the groups differ in {named(found.unbalanced)}." if found.unbalanced else ""
    return (
        f"**All else equal, {_verdict(names, winner)}.** {adjusted} As observed, "
        f"{_verdict(names, observed.winner)}{': ' * bool(crude)}{crude}.{why}"
    )


def say_test(found: core.AdjustedComparison) -> str:
    """Give the verdict's p-value, and say so if the limits of the ratio seem to contradict it."""
    test = "The stricter of two models" if found.looser_ratio else "The regression's test"
    return quote_test(found.hazard_ratio, test, found.pvalue)


def _say_gap(side: Subject, found: core.AdjustedComparison, own: int) -> str:
    gap, longer = found.difference, (found.difference.estimate >= 0) == bool(own)
    limits = (gap.lower, gap.upper) if gap.estimate >= 0 else (-gap.upper, -gap.lower)
    return (
        f"its mean {side.words.life} up to {side.when(found.horizon, 4)} is "
        f"{longer_by(side, abs(gap.estimate) * (1 if longer else -1))} ({from_to(*limits)})"
    )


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
    )


def standardised(pair: Pair, found: core.AdjustedComparison) -> Figure:
    side, curves = pair.sides[0], []
    end = min(found.regression.sample.last_time, side.until or np.inf)
    t = np.linspace(min(found.start, end), end, figures.MOST_POINTS)
    for level, label, style in zip(
        (found.reference, found.other), pair.labels, figures.SIDES, strict=True
    ):
        lasting = pair.remember(found.survival, level, t)
        curves.append(Curve(label, t, lasting.estimate, style, lasting.lower, lasting.upper))
    return SURVIVAL.figure(side, curves, title="All else equal (standardised)")
