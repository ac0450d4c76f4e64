"""The stretches of age in which each system was watched."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..checks import FloatArray, IntArray
from .risk_table import TIE_TOLERANCE


class Spells(NamedTuple):
    """By system, and then by age. Between two spells of a system it was not at risk."""

    system: IntArray
    start: FloatArray
    end: FloatArray


def spells_of(system: IntArray, entry: FloatArray, time: FloatArray) -> tuple[Spells, IntArray]:
    """Join the rows (entry, time] that touch or overlap. Also return the spell of each row."""
    order = np.lexsort((time, entry, system)) if entry.any() else np.argsort(system, kind="stable")
    system, entry, time = system[order], entry[order], time[order]
    opens = np.diff(system, prepend=-1) != 0
    if entry.any():
        reached = pd.Series(time).groupby(system).cummax().to_numpy()
        # A row with no length cannot stand alone. Unless a spell starts at its age, it joins the
        # spell before it.
        longest = pd.Series(time).groupby([system, entry]).transform("max").to_numpy()
        opens |= (entry > np.roll(reached, 1) * (1 + TIE_TOLERANCE)) & (longest > entry)
    firsts, spell = np.flatnonzero(opens), np.empty(order.size, np.intp)
    spell[order] = np.cumsum(opens) - 1
    return Spells(system[firsts], entry[firsts], np.maximum.reduceat(time, firsts)), spell
