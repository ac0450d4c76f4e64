"""The roles that say what was varied: the groups, the stresses and the batches."""

import numpy as np
import pandas as pd

from ...samples.set_points import set_points
from ..choices import quoted
from ..options import COUNT_ROLES, SCALES
from ..profiles import Profile, count_combinations, series_of
from ..stresses import scale_in
from ..telltales import how_it_tells
from ..vocabulary import PLACES, qualifies_a_stress
from .outcomes import ages, failures
from .repeats import holds_histories
from .ways import Proposal, Way

_MOST_LEVELS, _MOST_STRESSES = 12, 3
_LIFE_FALLS = -0.6
"""The rank correlation with life at which a stress that differs for each unit is the test's."""


def settle_groups(table: Proposal) -> None:
    if not table.open("group") or len(table.all("alive")) > 1:
        return
    rows = len(table.profiles[0].column)
    most = _most_levels(table)
    few = [p for p in table.free("number", "text") + table.all("id") if 1 < p.levels <= most]
    labels = [
        p
        for p in few
        if p.role != "status" and p.filled >= rows / 3 and not _follows_outcome(table, p)
    ]
    units = [p for p in table.free() if "id" in p.hints and p.levels < p.filled]
    of_units = table.choices.layout in ("log", "degradation")
    # A batch is what is compared only if nothing else is on offer.
    stresses = _stresses_as_groups(table)
    others = [
        p
        for p in labels
        if not p.names_batches and (p.kind == "text" or p.role == "group" or p.binary)
    ]
    rest = [p for p in table.free() if not (p.names_batches or p.counts_rows)]
    batches = [
        p
        for p in table.free()
        if p.names_batches and (others or stresses or (rest and p.levels > _MOST_LEVELS))
    ]
    beside = [*units, *batches, *(_stresses_of_units(table) if not stresses else ())]
    beside += [
        p
        for p in table.free()
        if p.holds_serial_numbers or p.levels < 2 or (p.kind == "text" and p.levels == rows > most)
    ]
    alone = len([p for p in table.free() if not p.counts_rows and p not in beside]) == 1
    scores = {
        p: 1.5 if alone and p.role == "" and "id" not in p.hints else -1.5
        for p in labels
        if p.kind == "text"
    }
    scores = {p: score for p, score in scores.items() if score < 0 or not _is_a_bin(table, p)}
    scores |= {p: -1.75 for p in labels if p.kind == "number" and p.levels < 5 and p.unnamed}
    scores |= {
        p: 2.5 + 0.5 * p.strength - 0.25 * len(p.own_words) - (p.levels > _MOST_LEVELS)
        for p in table.named("group", "number", "text")
        if p.strength > 1 or (p.variety < p.filled and not _follows_outcome(table, p))
    }
    scores |= {
        p: 2.25
        for p in table.free()
        if p.column.is_heading
        and p.levels > 1
        and p.role != "group"
        and "stress" not in p.hints
        and not p.names_batches
    }
    scores |= {p: -1.5 for p in scores if any(_kind_of_repair(table, p, unit) for unit in units)}
    unfit = [
        *batches,
        *(
            p
            for p in scores
            if others and (p.holds_serial_numbers or "id" in p.hints) and p.role != "group"
        ),
    ]
    unfit += [p for p in scores if of_units and (p in table.all("id") or not table.is_steady(p))]
    unfit += [p for p in scores if p.role != "group" and holds_histories(table, p)]
    if test_stresses := _named_stresses(table):
        treatments = [p for p in scores if p.kind == "number" and "stress" in p.hints]
        unfit += [p for p in treatments if p not in test_stresses]
    ways = [
        Way(f"The groups are in {quoted(p.name)}", score, {"group": p.name})
        for p, score in scores.items()
        if p not in unfit
    ]
    if names := [p.name for p in stresses]:
        label = f"The groups are the levels of {' and '.join(map(quoted, names))}"
        ways.append(Way(label, 2, {"group": names if len(names) > 1 else names[0]}))
    table.decide([Way("All units are one group", 0, {"group": ""}), *ways])


def _is_a_bin(table: Proposal, p: Profile) -> bool:
    """Whether its labels seem to have been made from the outcome."""
    if not table.has("time") or table.has(*COUNT_ROLES):
        return False
    labels = pd.Series(p.column.distinct()[1], dtype="category")
    return bool(how_it_tells(labels, ages(table), failures(table)))


def _kind_of_repair(table: Proposal, p: Profile, unit: Profile) -> bool:
    """Whether it changes within histories that have one end each, and so would cut them apart."""
    if p is unit or not table.has("status"):
        return False
    units, labels = unit.column.distinct()[1], p.column.distinct()[1]
    ends = np.bincount(units, ~failures(table))
    return bool((ends == 1).mean() > 0.9 and count_combinations(units, labels) > ends.size)


def _follows_outcome(table: Proposal, p: Profile) -> bool:
    """A column that is blank for all survivors, such as the type of repair, is no group."""
    if not table.has("status"):
        return False
    statuses, blank = table.all("status")[0].column.distinct()[1], p.column.matches("^$")
    return bool((np.bincount(statuses, ~blank) == 0).any())


def _most_levels(table: Proposal) -> float:
    rows = len(table.profiles[0].column)
    return min(rows if table.has("count", "failures") else rows / 2, _MOST_LEVELS)


def _named_stresses(table: Proposal) -> list[Profile]:
    """Return the columns that are named as stresses.

    Beside the test's own stress, one with a further word is that of a treatment.
    """
    named = [
        p
        for p in table.free("number", "text") + table.all("id")
        if "stress" in p.hints and p.role != "status" and p.codes != {"0", "1"} and p.levels > 1
    ]
    plain = [p for p in named if not qualifies_a_stress(p.name)]
    return plain or named


def _stresses_of_units(table: Proposal) -> list[Profile]:
    """Return the stresses that a model should take from each row, if this is a test of stress.

    It is one if some stress was held near a few set values, if life falls steeply with one, or if
    cycles stand beside a mechanical stress.
    """
    numbers = [
        p
        for p in _named_stresses(table)
        if p.kind == "number" and not qualifies_a_stress(p.name)
        if scale_in(p.name) or np.nanmin(p.values) > 0
    ]
    if not numbers:
        return []
    time = pd.Series(ages(table)).rank() if table.has("time", "lower") else None
    in_cycles = any("cycles" in p.words for p in table.all("time"))
    for p in numbers:
        falls = time is not None and pd.Series(p.values).rank().corr(time) < _LIFE_FALLS
        if (
            falls
            or (in_cycles and "stress" in p.words)
            or p.levels <= _most_levels(table)
            or set_points(p.values) is not None
        ):
            return numbers[:_MOST_STRESSES]
    return []


def _stresses_as_groups(table: Proposal) -> list[Profile]:
    """Return the stresses whose levels could be the groups. None may vary from unit to unit."""
    most = _most_levels(table)
    if not table.open("stress") and table.has("stress"):
        return table.all("stress") if all(p.levels <= most for p in table.all("stress")) else []
    if table.open("stress") and any(p.levels > most for p in _stresses_of_units(table)):
        return []
    return [p for p in _named_stresses(table) if p.levels <= most][:_MOST_STRESSES]


def settle_stress(table: Proposal) -> None:
    """Give the role to the stresses that do not make the groups."""
    grouping = [p for p in table.all("group") if "stress" in p.hints and p.kind == "number"]
    if not table.open("stress") or len(grouping) >= _MOST_STRESSES:
        return
    if others := _stresses_of_units(table):
        names = [p.name for p in [*grouping, *others]][:_MOST_STRESSES]
        shown = " and ".join(map(quoted, names))
        table.decide(
            [
                Way(f"The test's stress is in {shown}", 1.75, {"stress": names}),
                Way(f"No stress is in {shown}", 0, {"stress": ""}),
            ]
        )


def settle_batch(table: Proposal) -> None:
    """Find the batches by their name, or as labels that each belong to one group."""
    if not table.open("batch"):
        return
    rows = len(table.profiles[0].column)
    candidates, units = _could_hold_batches(table)
    group = series_of(table.all("group"), rows)
    groups = int(group.max()) + 1
    stressed = any("stress" in p.hints for p in table.all("group"))
    ways = []
    for p in candidates:
        if p in table.all("group") or p.levels < 2 or p.filled < rows / 2:
            continue
        cells = count_combinations(group, p.column.distinct()[1])
        several = (p.levels if p.names_batches else cells) <= units / 2
        if not (several or table.has("count", "failures", "alive")):
            continue
        nested = groups > 1 and cells == len(p.column.distinct()[0])
        if nested and cells == groups:
            score = 1.0 if (p.names_batches or p.words & PLACES) and not stressed else None
        elif p.names_batches:
            # Of two kinds, take the larger that belongs to one group, or else the smaller.
            score = 2 + (0.5 + 0.25 / cells if nested else 0.25 - 0.25 / cells)
        else:
            many = cells >= max(2 * groups, 5) and p.role != "group"
            score = 1.25 if nested and many and "id" not in p.hints else None
        if score:
            ways.append(Way(f"The batches are in {quoted(p.name)}", score, {"batch": p.name}))
    if ways:
        table.decide([Way("The units are not in batches", 0, {"batch": ""}), *ways])


def _could_hold_batches(table: Proposal) -> tuple[list[Profile], int]:
    """Return the columns that keep one value in all of a unit's rows, and the number of units."""
    if table.choices.repeats in (None, "separate") and table.choices.layout != "degradation":
        columns = table.free() + table.all("id")
        return list(filter(_may_name_batches, columns)), len(table.profiles[0].column)
    unit = table.series()
    units = int(unit.max()) + 1
    columns = list(filter(_may_name_batches, table.free()))
    steady = [p for p in columns if count_combinations(unit, p.column.distinct()[1]) == units]
    return steady, units


def _may_name_batches(p: Profile) -> bool:
    return p.names_batches or p.kind == "text" or bool(p.words & PLACES)


def settle_temperature(table: Proposal) -> None:
    for p in table.all("group") + table.all("stress") if table.open("temperature") else ():
        unstated = p.kind == "number" and p.words <= {
            "temp",
            "temperature",
            "temperatur",
            "test",
            "degrees",
            "t",
        }
        if (
            unstated
            and ("stress" in p.hints or p in table.all("stress"))
            and table.open("temperature")
        ):
            kelvin = -0.5 if np.nanmin(p.values) > 273 else -3
            names = zip(SCALES, ("°C", "°F", "kelvin"), (0, -1.25, kelvin), strict=True)
            table.decide(
                Way(f"{quoted(p.name)} is in {name}", score, {"temperature": scale})
                for scale, name, score in names
            )
