"""A factor's effect in words."""

import core

from .text import listed, num, plain

_MOST_NAMED = 5


def contrast(effect: core.Effect) -> str:
    """What an effect compares, as plain text."""
    if effect.level:
        return f"{effect.factor}: {effect.level} against {effect.baseline}"
    return f"{effect.factor}: {num(effect.step, 6)} more"


def contrast_in_a_sentence(effect: core.Effect) -> str:
    """In Markdown."""
    name = plain(effect.factor)
    if effect.level:
        return f"{name} = {plain(effect.level)}, against {plain(effect.baseline)},"
    return f"a rise of {num(effect.step, 6)} in {name}"


def named(factors: list[str]) -> str:
    """In Markdown.

    >>> named(["a", "b"]), named(list("abcdefg"))
    ('a and b', 'a, b, c, d and 3 more')
    """
    names = [plain(name) for name in factors]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
    return listed(names)


def largest(findings: core.FactorFindings, factor: str) -> core.Effect:
    """Of a factor's levels, the one that is most clearly unlike the baseline."""

    def clearness(effect: core.Effect) -> float:
        ratio = effect.hazard_ratio
        return max(ratio.lower, ratio.inverted().lower)

    return max((each for each in findings.effects if each.factor == factor), key=clearness)
