"""The costs that an answer rests on, and which of them nobody gave."""

from typing import NamedTuple

from .text import capitalized, num


class Cost(NamedTuple):
    of: str
    """What it is the cost of, such as "a failure"."""
    value: float
    is_given: bool = True


def say_costs(first: Cost, second: Cost) -> str:
    """Name two costs.

    >>> say_costs(Cost("an overhaul", 4, is_given=False), Cost("a repair", 500))
    'A repair costs 500. No cost was given for an overhaul, so this assumes 4.'
    """
    both = f"{first.of} costs {num(first.value, 6)} and {second.of} {num(second.value, 6)}"
    if first.is_given and second.is_given:
        return f"This is if {both}."
    if not first.is_given and not second.is_given:
        return f"No costs were given, so this assumes that {both}."
    given, assumed = (first, second) if first.is_given else (second, first)
    return (
        f"{capitalized(given.of)} costs {num(given.value, 6)}. No cost was given for {assumed.of}, "
        f"so this assumes {num(assumed.value, 6)}."
    )
