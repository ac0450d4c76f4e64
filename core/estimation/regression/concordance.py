"""Harrell's concordance, in n log n steps."""

import numpy as np

from ...checks import FloatArray, IntArray
from .partial_likelihood import PartialLikelihood


def concordance(likelihood: PartialLikelihood, coefficients: FloatArray) -> float:
    """Over the pairs of a failure and a unit that outlasts it in its risk set."""
    sets = likelihood.sets
    rank = np.unique((sets.matrix @ coefficients).round(10), return_inverse=True)[1]
    late, failed = np.flatnonzero(sets.first), np.flatnonzero(sets.event)
    # Going back in time, a row joins the rivals, a late entry leaves, and a failure meets them.
    rows = np.concatenate([np.arange(rank.size), late, failed])
    moments = [sets.stop - sets.event, sets.first[late], sets.stop[failed] - 0.5]
    order = np.argsort(-np.concatenate(moments), kind="stable")
    kind = np.repeat([1, -1, 0], [each.size for each in moments])[order]
    rank, count = rank[rows[order]], sets.count[rows[order]]
    joining, meeting = count * kind, count * (kind == 0)
    pairs, agreeing = meeting @ np.cumsum(joining), 0.0
    # A rival's rank is lower if the two share their leading bits and its next one is 0.
    for bit in reversed(range(int(rank.max()).bit_length())):
        high = (rank >> bit) & 1 == 1
        agreeing += (meeting * high) @ _running_sums(joining * ~high, rank >> bit + 1)
        order = np.argsort(high, kind="stable")
        rank, joining, meeting = rank[order], joining[order], meeting[order]
    agreeing += meeting @ _running_sums(joining, rank) / 2
    return float(agreeing / pairs) if pairs else np.nan


def _running_sums(values: FloatArray, runs: IntArray) -> FloatArray:
    """Which start afresh in each run of equal labels."""
    totals, starts = np.cumsum(values), np.flatnonzero(np.diff(runs, prepend=-1))
    return np.asarray(
        totals - np.repeat((totals - values)[starts], np.diff(starts, append=runs.size))
    )
