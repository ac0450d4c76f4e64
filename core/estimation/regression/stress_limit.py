"""The stress that a life allows, by turning the limits on life around."""

from collections.abc import Callable

import numpy as np
from scipy import optimize

from ...checks import CannotTell
from ..limits import Interval
from .terms import Term

_STEPS, _REACH = 12, 2.0  # The search goes this many times the tested range past each end of it.


def stress_limits(
    lives: Callable[[float], Interval], life: float, term: Term, level: float
) -> Interval:
    """Find where the life at a stress, and then each of its limits, equals a given life."""
    low, high = float(term.values.min()), float(term.values.max())
    logarithmic = low > 0 and not term.relation.startswith(("arrhenius", "exponential"))
    low, high = np.log([low, high]) if logarithmic else (low, high)
    reach = max(_REACH * (high - low), np.log(2) if logarithmic else 0)
    grid = np.linspace(low - reach, high + reach, 3 * _STEPS + 1)

    def excess(place: float) -> np.ndarray:
        try:
            found = lives(float(np.exp(place) if logarithmic else place))
        except CannotTell:  # The relation does not reach so far.
            return np.full(3, np.nan)
        return np.asarray(np.log(np.array(found.to_tuple()) / life).clip(-300, 300))

    table = np.array([excess(each) for each in grid])

    def crossings(column: int) -> list[float]:
        places = np.flatnonzero(table[:-1, column] * table[1:, column] <= 0)
        step = grid[1] - grid[0]
        return [
            optimize.brentq(lambda x: excess(x)[column], grid[at], grid[at + 1], xtol=1e-9 * step)
            for at in places
        ]

    if not (estimates := crossings(0)):
        raise CannotTell(
            f'No value of "{term.factor}" near those tested gives a life of {life:g}. Choose a '
            "life nearer to those seen."
        )
    best = min(estimates, key=lambda each: abs(each - (low + high) / 2))
    ends = [*crossings(1), *crossings(2)]
    lower = max((each for each in ends if each <= best), default=np.nan)
    upper = min((each for each in ends if each >= best), default=np.nan)
    found = np.exp([best, lower, upper]) if logarithmic else np.array([best, lower, upper])
    return Interval(*found.tolist(), level=level)
