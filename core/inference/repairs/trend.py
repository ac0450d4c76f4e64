"""Whether repairs come faster: by the fleet's rate at each age, or by each system's gaps."""

import numpy as np

from ...checks import CannotTell, InputError
from ...estimation.significance import Significance
from ...numerics.logs import quiet
from ...samples.repairs import Repairs, require_repairs

TREND_METHODS = ("laplace", "gap_order")


@quiet
def repair_trend(repairs: Repairs, method: str = "laplace") -> Significance:
    """A two-sided test of a trend in repairs. Its statistic is z, above 0 if they come faster.

    Both keep their level when systems differ in rate, but they ask different questions.

    "laplace" asks whether the rate at each age is constant, and takes repairs to come at random.
    Parts that wear out, and are each time replaced by new ones, give a rising rate at first.

    "gap_order" asks whether each system's gaps shrink, against all orders of those same gaps. It
    holds for any law of the gaps, and needs systems with two or more repairs.

    If a system often has several repairs at one age, both are misled: test `repairs.visits()`.

    Parameters
    ----------
    repairs : Repairs
        The histories.
    method : str
        "laplace" or "gap_order".

    Returns
    -------
    Significance

    Examples
    --------
    >>> from ...reading.preloaded import load_dataset
    >>> seats = load_dataset("valve_seats").repairs["all"]
    >>> [round(repair_trend(seats, method).statistic, 2) for method in TREND_METHODS]
    [2.38, 0.84]
    """
    if method not in TREND_METHODS:
        raise InputError(f"method must be one of {', '.join(TREND_METHODS)}, not {method!r}.")
    repairs = require_repairs(repairs, 1, "A test of trend")
    return Significance.normal(_laplace(repairs) if method == "laplace" else _gap_order(repairs))


def trend_between(repairs: Repairs, earliest: float, latest: float) -> Significance:
    """Apply Laplace's test to the part of each history that lies between two ages."""
    rows = repairs.to_frame()
    outside = (rows["time"] <= earliest) | (rows["entry"] >= latest)
    rows = rows[~outside & ((rows["event"] == 0) | (rows["time"] <= latest))]
    if rows.empty:
        raise CannotTell("No system was watched between these ages.")
    part = Repairs(
        rows["system"],
        rows["time"].clip(upper=latest),
        rows["event"],
        entry=rows["entry"].clip(lower=earliest),
    )
    return repair_trend(part)


def _laplace(repairs: Repairs) -> float:
    """A repair that ends the watch is no evidence of when repairs come."""
    system, time = repairs.system[~repairs.closing], repairs.time[~repairs.closing]
    # Under a steady rate, each repair is equally likely at any age at which its system was watched.
    start, end = (each / repairs.end.max() for each in repairs.spells[1:])
    owner, length, middle = repairs.spells.system, end - start, (start + end) / 2
    shares = np.nan_to_num(length / np.bincount(owner, length)[owner])
    mean = np.bincount(owner, shares * middle)
    spread = np.bincount(owner, shares * (length**2 / 12 + (middle - mean[owner]) ** 2))
    if not (variance := spread[system].sum()) > 0:
        raise CannotTell(
            "Laplace's test needs a repair before the end of a system's watch. Give each "
            "system's last age in a row of its own."
        )
    return float((time / repairs.end.max() - mean[system]).sum() / np.sqrt(variance))


def _gap_order(repairs: Repairs) -> float:
    system, counts = repairs.system, repairs.counts
    watched = repairs.up_to_repairs(lambda t: t)
    gaps = np.where(repairs.first, watched, np.diff(watched, prepend=0))
    shares = np.nan_to_num(gaps / np.bincount(system, gaps)[system] - 1 / counts[system], nan=0)
    place = np.arange(system.size) - (np.cumsum(counts) - counts)[system]
    weights = (counts[system] - 1) / 2 - place
    spreads = np.bincount(system, shares**2, repairs.size) / np.maximum(counts - 1, 1)
    if counts.max() < 2:
        raise CannotTell(
            "The test of gaps needs a system with two or more repairs. Watch for longer, or use "
            "Laplace's test."
        )
    variance = np.bincount(system, weights**2, repairs.size) @ spreads
    return float(weights @ shares / np.sqrt(variance)) if variance > 1e-20 else 0.0
