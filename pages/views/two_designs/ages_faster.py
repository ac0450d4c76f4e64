"""Which of two designs ages faster: their hazards and intensities, side by side or contrasted."""

import core
from core.analysis.pair import Pair
from core.analysis.subject import Subject
from core.charts.curves import method_of
from core.questions import verdicts
from core.wording.sizes import factor, says_nothing, times
from core.wording.text import message, p_value, plain, sentences
from pages.ui.frame.view import Refusal, Result
from pages.ui.pickers.pair import pick_method, pick_pair
from pages.ui.settings.controls import Settings

from . import contrast
from .side_by_side import figure_of

_CURVES = (
    "The aging intensity is the hazard divided by its average so far. The reversed hazard is, "
    "among units that have failed by t, the rate of having only just failed. A higher one means a "
    "longer life."
)
_TEST = (
    "A design ages faster if the ratio of its hazard to the other's grows with age. That trend is "
    "tested against the share failed, as Grambsch and Therneau (1994) do."
)


def view(subject: Subject, settings: Settings) -> Result:
    pair = pick_pair(subject, settings)
    two_samples = len(pair.sources) == 2
    if two_samples and settings.switch("contrast", "Draw their ratio and difference"):
        return _as_contrast(pair)
    pair = pick_method(pair, settings)
    hazard, problems = figure_of(pair, "hazard")
    intensity = reversed_hazard = None
    if settings.with_measures:
        intensity, _ = figure_of(pair, "intensity")
        reversed_hazard, _ = figure_of(pair, "reversed_hazard")
    smooth = pair.method == "smooth" and not problems
    return Result(
        _say(pair),
        [each for each in (hazard, intensity) if each],
        sentences(
            "A lower hazard means a longer life.",
            "Where the intensity is above 1, the unit is aging." if intensity else "",
        ),
        [*pair.cautions, *problems],
        [reversed_hazard] if reversed_hazard else [],
        [
            _TEST if two_samples else "",
            _CURVES if intensity else "",
            *(method_of(s) for s in pair.sides if smooth),
        ],
    )


def _as_contrast(pair: Pair) -> Result:
    try:
        drawn, stretches = contrast.figures_of(pair)
    except core.CannotTell as error:
        return Result(_say(pair), [Refusal(message(error))], warnings=pair.cautions, method=[_TEST])
    bands = f"The {pair.sides[0].confidence} bands hold for all ages at once."
    return Result(
        _say(pair),
        drawn,
        sentences(stretches, bands),
        pair.cautions,
        method=[_TEST, contrast.METHOD],
    )


def _say(pair: Pair) -> str:
    if not pair.has_different_samples:
        return f"**{_say_each(pair)}**"
    trend, faster = pair.comparison.trend, pair.comparison.ages_faster
    names, words = [plain(label) for label in pair.labels], pair.sides[0].words
    if trend is None:
        unknown = f"There are too few {words.failure}s to tell whether one ages faster."
        return f"**{_say_each(pair)}** {unknown}"
    change = trend.change(pair.level)
    if faster is None:
        return sentences(
            f"**The data cannot tell whether one ages faster** ({p_value(trend.pvalue)}).",
            _say_possible(change, names),
            _say_each(pair),
        )
    size = times(change.inverted() if faster else change, "as high late in the test as early")
    return (
        f"**{names[faster]} ages faster than {names[1 - faster]}.** The hazard ratio of "
        f"{names[faster]} to {names[1 - faster]} is {size}. {_say_each(pair)}"
    )


def _say_possible(change: core.Ratio, names: list[str]) -> str:
    if says_nothing(change) or not 0 < change.lower < 1 < change.upper:
        return ""
    return (
        f"During the test, the hazard ratio of {names[0]} to {names[1]} may have risen by a factor "
        f"of up to {factor(change.upper)}, or fallen by up to {factor(1 / change.lower)}."
    )


def _say_each(pair: Pair) -> str:
    first, second = (_trend_of(side) for side in pair.sides)
    names = [plain(label) for label in pair.labels]
    if first == second:
        return f"For both {names[0]} and {names[1]}, the hazard {first}."
    return f"The hazard of {names[0]} {first}, and that of {names[1]} {second}."


def _trend_of(side: Subject) -> str:
    if side.data is None:
        return verdicts.HAZARD_SHAPES[verdicts.classes_of(side).shape]
    return verdicts.TRENDS[side.data.evidence().trend]
