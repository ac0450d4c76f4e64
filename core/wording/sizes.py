"""Sizes in words: how much, with limits, and what the data rule out."""

import math

import numpy as np

from ..estimation.bands import Band
from ..estimation.limits import Interval, Ratio, negated
from ..estimation.significance import Significance
from .terms import Terms
from .text import counted, from_to, num, open_if_absurd, p_value, percent, round_figure

_LARGEST_RATIO = 1000.0


def interval_name(interval: Interval | Band) -> str:
    return f"{percent(interval.level)} interval"


def interval_words(
    interval: Interval | Band, scale: float = 1, digits: int = 3, *, sure: bool = True
) -> str:
    """Return an estimate's limits in brackets, or nothing if it has none.

    Limits that rest on extrapolation are not `sure`, and are not given a level.
    """
    lower, upper = (
        scale * float(interval.lower),
        scale * open_if_absurd(interval.estimate, interval.upper),
    )
    if lower == upper or (np.isnan(lower) and np.isnan(upper)):
        return ""
    name = interval_name(interval) if sure else "roughly"
    return f" ({name} {from_to(lower, upper, digits=digits)})"


def in_brackets(interval: Interval | Band, scale: float = 1, digits: int = 3) -> str:
    """The same without the level, where a screen says that once for all.

    >>> in_brackets(Interval(2, 1, 3)), in_brackets(Interval(2, 2, 2))
    (' (1 to 3)', '')
    """
    words = interval_words(interval, scale, digits).replace(f"{interval_name(interval)} ", "")
    return "" if words == " (0 or more)" else words


def longer_by(terms: Terms, gap: float) -> str:
    """To follow "its mean life is"."""
    strength, amount = terms.words.life == "strength", terms.amount(abs(gap))
    way = (("shorter", "longer"), ("lower", "higher"))[strength][bool(gap > 0)]
    if not gap:
        return "the same"
    return f"{way} by {amount}" if amount == num(abs(gap)) else f"{amount} {way}"


def only_that(terms: Terms, life: Interval) -> str:
    """To follow a life that has no estimate: the limit that it does have."""
    if np.isfinite(life.upper):
        return f", only that it is at most {terms.amount(life.upper)}"
    return f", only that it is at least {terms.amount(life.lower)}" if life.lower > 0 else ""


def factor(value: float) -> str:
    """With two digits, or enough to tell it from 1.

    >>> factor(0.2076), factor(1.104), factor(1.0012)
    ('0.21', '1.1', '1.001')
    """
    distance = abs(value - 1)
    return num(
        value, 2 if not 1e-6 < distance < 0.2 else max(1 - math.floor(math.log10(distance)), 3)
    )


def says_nothing(ratio: Ratio) -> bool:
    """Limits on both sides of 1, and thousands of times apart.

    >>> says_nothing(Ratio(2, 1e-7, 1800)), says_nothing(Ratio(2, 0.5, 8))
    (True, False)
    """
    return ratio.lower <= 1 <= ratio.upper and ratio.upper > _LARGEST_RATIO * ratio.lower


def _tamed(ratio: Ratio) -> Ratio:
    """Of limits that lie thousands of times apart, only the one nearer to 1 says anything."""
    closed = ratio.lower > 0 and ratio.upper < math.inf
    moderate = not closed and 1 / _LARGEST_RATIO < ratio.estimate < _LARGEST_RATIO
    if moderate or ratio.upper <= _LARGEST_RATIO * ratio.lower or ratio.lower <= 1 <= ratio.upper:
        return ratio
    if ratio.lower > 1:
        return Ratio(math.inf, min(ratio.lower, _LARGEST_RATIO), math.inf, level=ratio.level)
    return Ratio(0, 0, max(ratio.upper, 1 / _LARGEST_RATIO), level=ratio.level)


def between(ratio: Ratio) -> str:
    """What the limits leave possible, to stand before "times".

    >>> between(Ratio(2, 0.8, 3)), between(Ratio(0, 0, 0.3))
    ('between 0.8 and 3', 'at most 0.3')
    """
    ratio = _tamed(ratio)
    if ratio.lower > 0 and ratio.upper < math.inf:
        return f"between {factor(ratio.lower)} and {factor(ratio.upper)}"
    if ratio.lower > 0:
        return f"at least {factor(ratio.lower)}"
    return f"at most {factor(ratio.upper)}" if ratio.upper < math.inf else "any number of"


def times(ratio: Ratio, what: str, *remarks: str, named: bool = True) -> str:
    """Say so many times `what`, with the limits and any remarks in brackets.

    Only the first interval in an answer need be `named` with its level.

    >>> times(Ratio(2, 1.5, 3), "as long", "p = 0.01")
    '2 times as long (95% interval 1.5 to 3; p = 0.01)'
    >>> times(Ratio(77, 2.4, 4e7), "as long", named=False)
    'at least 2.4 times as long'
    """
    ratio = _tamed(ratio)
    if ratio.lower < _LARGEST_RATIO**-2 and ratio.upper > _LARGEST_RATIO**2:
        size, first = factor(ratio.estimate), "with no useful limits"
    elif 0 < ratio.estimate < math.inf:
        lower = factor(ratio.lower) if ratio.lower > 0 else ""
        upper = factor(ratio.upper) if ratio.upper < math.inf else ""
        limits = f"{lower} to {upper}" if lower and upper else between(ratio)
        size, first = (
            factor(ratio.estimate),
            f"{interval_name(ratio)} {limits}" if named else limits,
        )
    else:
        size, first = between(ratio), f"with {percent(ratio.level)} confidence" * named
    aside = "; ".join(filter(None, (first, *remarks)))
    return f"{size} times {what}{f' ({aside})' * bool(aside)}"


def contradicts(ratio: Ratio | None, pvalue: float) -> bool:
    """Return whether a ratio's limits and a test fall on different sides of their level."""
    if ratio is None or (ratio.lower, ratio.upper) == (0, math.inf):
        return False
    return Significance(0, pvalue).rejects(ratio.level) == (ratio.lower <= 1 <= ratio.upper)


def quote_test(ratio: Ratio | None, test: str, pvalue: float) -> str:
    """Give the p-value of a test that follows a ratio whose limits come from another method.

    >>> quote_test(Ratio(0.5, 0.2, 0.9), "The test", 0.02)
    'The test gives p = 0.02.'
    """
    said = f"{test} gives {p_value(pvalue)}"
    if ratio is None or not contradicts(ratio, pvalue):
        return f"{said}."
    limits = "include 1" if ratio.lower <= 1 <= ratio.upper else "do not include 1"
    return (
        f"This is a close call. {said}, and the verdict follows it, but the limits come from "
        f"another method and {limits}."
    )


def to_settle(failures: int | None, what: str, noun: str) -> str:
    if failures is None:
        return ""
    about = counted(int(round_figure(failures)), noun)
    return f"If the {what} is as large as it looks, about {about} would show it."


def size_of(gap: Interval) -> Interval:
    """Return a gap without its sign, to follow a word such as "shorter"."""
    return gap if gap.estimate >= 0 else negated(gap)


def gap_in_words(terms: Terms, gap: Interval, *, reverse: bool) -> str:
    """Write a gap in mean life with its limits. With `reverse`, it is from the other side."""
    own = negated(gap) if reverse else gap
    return f"{longer_by(terms, own.estimate)}{interval_words(size_of(own))}"
