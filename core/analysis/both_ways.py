"""A claim stands only if it holds with and without each column that may have been measured later.

Holding a factor fixed is right if it was known at the start. If it is a result of the life, as a
final size is, holding it fixed can hide or reverse a true effect. A file does not say which it is.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

_MOST_TRIED = 3


class Adjustment(Protocol):
    @property
    def adjusted_for(self) -> list[str]: ...
    @property
    def matter(self) -> list[str]: ...
    @property
    def unbalanced(self) -> list[str]: ...


class Claiming(Protocol):
    @property
    def deciding(self) -> Adjustment | None:
        """The factors behind it, if it rests on any."""

    @property
    def claim(self) -> object:
        """What it would state. Two results agree if their claims are equal."""


R = TypeVar("R", bound=Claiming)


@dataclass(frozen=True)
class BothWays(Generic[R]):
    without: R
    """The result without the open columns. It is the one to give, if the claim stands."""
    held: R
    """The result with them held fixed."""
    columns: Sequence[str] = ()
    """Those in which the two differ. There are none if nothing is open."""

    @property
    def stands(self) -> bool:
        return self.without.claim == self.held.claim


def both_ways(
    result_with: Callable[[Sequence[str] | None], R],
    factors: Sequence[str] | None,
    unconfirmed: Collection[str],
) -> BothWays[R]:
    """Work a result out with and without the unconfirmed columns that it rests on.

    `result_with` takes the factors to hold fixed, or None for all that can be used. Factors that
    the user has picked count as confirmed. If one column alone changes the claim, the two results
    differ in that column only, so that there is one question to ask.
    """
    held = result_with(factors)
    if factors is not None or (found := held.deciding) is None:
        return BothWays(held, held)
    relevant = dict.fromkeys([*found.unbalanced, *found.matter])
    if not (columns := [name for name in relevant if name in unconfirmed]):
        return BothWays(held, held)
    confirmed = [name for name in found.adjusted_for if name not in unconfirmed]
    together = BothWays(result_with(confirmed), held, columns)
    if len(columns) == 1:
        return together
    # The biases from two columns can cancel, but only if they differ between the groups.
    suspects = [name for name in columns if name in found.unbalanced]
    # If the claim has fallen already, this only looks for the best question.
    for name in suspects if together.stands else columns[:_MOST_TRIED]:
        others = [each for each in found.adjusted_for if each != name]
        if not (alone := BothWays(result_with(others), held, [name])).stands:
            return alone
    return together
