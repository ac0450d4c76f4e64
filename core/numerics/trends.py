"""Monotonicity, turning points and changes of sign, judged against a stated noise."""

import numpy as np

from ..checks import FloatArray, IntArray
from .logs import quiet


@quiet
def largest_fall(values: FloatArray, noise: FloatArray | float) -> tuple[int, int] | None:
    """The places i < j of the largest fall that noise cannot explain, if there is one.

    >>> largest_fall(np.array([1.0, 3.0, 2.0, 4.0]), noise=0.1)
    (1, 2)
    """
    if values.size < 2:
        return None
    noise = np.where(np.isfinite(values), noise, 0)
    surely_reached = values - noise
    fall = np.fmax.accumulate(surely_reached) - (values + noise)
    later = int(np.argmax(np.where(fall > 0, fall, 0)))
    if not fall[later] > 0:
        return None
    return int(np.nanargmax(surely_reached[:later])), later


def turning_points(values: FloatArray, noise: FloatArray) -> tuple[int, list[int]]:
    """The first direction (1 up, -1 down, 0 flat) and the places where the direction turns."""
    noise = np.where(np.isfinite(values), noise, 0)
    floors, ceilings = (values - noise).tolist(), (values + noise).tolist()
    first = direction = highest = lowest = 0
    turns = []
    for place in range(1, values.size):
        highest = place if floors[place] > floors[highest] else highest
        lowest = place if ceilings[place] < ceilings[lowest] else lowest
        if direction >= 0 and ceilings[place] < floors[highest]:
            turns += [highest] if direction else []
            direction, lowest = -1, place
        elif direction <= 0 and floors[place] > ceilings[lowest]:
            turns += [lowest] if direction else []
            direction, highest = 1, place
        first = first or direction
    return first, turns


@quiet
def clear_signs(values: FloatArray, noise: FloatArray | float) -> IntArray:
    """1 or -1 where a value stands clear of its noise; 0 elsewhere, and where it is undefined."""
    noise = np.where(np.isfinite(values), noise, 0)
    return (values > noise).astype(np.intp) - (values < -noise)


def sign_changes(signs: IntArray) -> list[tuple[int, int]]:
    """The pairs of places that enclose a change of sign, skipping zeros."""
    clear = np.flatnonzero(signs)
    return [(int(clear[i]), int(clear[i + 1])) for i in np.flatnonzero(np.diff(signs[clear]))]


def runs(labels: np.ndarray) -> list[tuple[int, int]]:
    """The first and last place of each stretch of equal labels."""
    if labels.size == 0:
        return []
    starts = np.flatnonzero(np.append(True, labels[1:] != labels[:-1]))
    return list(zip(starts.tolist(), [*(starts[1:] - 1).tolist(), labels.size - 1], strict=True))
