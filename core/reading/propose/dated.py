"""The ways in which dates can hold lives: from one to another, or between the rows of a log."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..choices import Ambiguity, quoted
from ..dates import COMPACT_DATE, DATE, MONTH, as_date, day_first, parse_days
from ..options import LATEST
from ..profiles import Profile
from .ways import Proposal, Way

_MOST_DATES = 8
_NO_LIFETIME = "No column holds a lifetime."


def date_pairs(table: Proposal) -> Iterator[Way]:
    dated = table.free("date") + [p for p in table.all("group") if p.kind == "date"]
    dated += [p for p in table.free("empty") if {"end", "date"} <= p.hints]
    dated = sorted(dated, key=lambda p: not p.hints & {"start", "end"})[:_MOST_DATES]
    for start, end in itertools.product(table.pool("start", dated), table.pool("end", dated)):
        as_named = "start" in start.hints or table.has("start", "end")
        if start is end or ((end.days < start.days).mean() > 0.3 and not as_named):
            continue
        named = ("start" in start.hints and "end" not in start.hints) + ("end" in end.hints)
        wrong = (end.days < start.days).mean() + start.column.missing.mean()
        wrong += "start" in end.hints - start.hints and "end" in start.hints - end.hints
        score = 1 + 0.4 * (named + ("failures" in end.hints)) - 2 * wrong
        label = f"The lifetime runs from {quoted(start.name)} to {quoted(end.name)}"
        way = Way(label, score, {"start": start.name, "end": end.name})
        yield way
        for seen in table.pool("last_seen", [p for p in dated if p not in (start, end)]):
            known = ~seen.column.missing & ~(seen.days < start.days)
            if end.column.missing.any() and known[end.column.missing].mean() > 0.9 and named > 1:
                gain = 0.8 if "end" in seen.hints else -0.3
                yield way.plus(f"or else to {quoted(seen.name)}", gain, last_seen=seen.name)


def logs(table: Proposal) -> Iterator[Way]:
    """A unit that stands in many rows, each with a date or a short outage."""
    dated = table.free("date")[:_MOST_DATES]
    if not dated or table.named("status", "number"):
        return
    # Most units of a young fleet stand in the log only once.
    dates_failures = len(dated) == 1 and "failures" in dated[0].hints
    labels = [
        p
        for p in table.free("text", "number")
        if p.levels <= p.filled / 2 or (dates_failures and "id" in p.hints and p.levels < p.filled)
    ]
    labels = [p for p in labels if "id" in p.hints or (p.kind == "text" and not p.hints)]
    unit = next(iter(table.pool("id", sorted(labels, key=lambda p: "id" not in p.hints))), None)
    whose = f" of one {quoted(unit.name)}" if unit else ""
    label = f"Each row is a dated repair{whose}"
    options = {"layout": "log", "start": dated[0].name, "id": unit.name if unit else ""}
    if len(dated) > 1 and _are_outages(dated[0], dated[1], unit):
        yield Way(label, 3, options | {"end": dated[1].name}, _NO_LIFETIME)
    elif len(dated) == 1 and (
        any("failures" in p.hints for p in table.free("date", "text"))
        or (
            unit
            and "id" in unit.hints
            and all(p is unit or p.counts_rows for p in table.free("number"))
        )
    ):
        yield Way(label, 1, options, _NO_LIFETIME)


def _are_outages(start: Profile, end: Profile, unit: Profile | None) -> bool:
    series = unit.column.distinct()[1] if unit else np.zeros(len(start.column))
    order = np.lexsort((start.days, series))
    running = (start.days[order][1:] - end.days[order][:-1])[np.diff(series[order]) == 0]
    down = end.days - start.days
    return bool(
        running.size > 3
        and (running >= 0).mean() > 0.9
        and (down >= 0).mean() > 0.9
        and np.nanmedian(down) < 0.1 * np.nanmedian(running)
    )


def settle_cutoff(table: Proposal) -> None:
    """Ask until when the units with no end were watched. Rows that are not chosen tell that too."""
    start, given = table.get("start"), table.choices.cutoff
    if start is None or not start.column.matches(f"{DATE}|{COMPACT_DATE}|{MONTH}").any():
        return
    ends = [*table.all("end"), *table.all("last_seen")]
    columns = [table.whole[p.name].column for p in (start, *ends)]
    table.settle(dayfirst=day_first(columns, table.choices))
    running = np.logical_and.reduce([~start.column.missing, *(p.column.missing for p in ends)])
    must_ask = given is None and table.choices.layout != "log" and running.any()
    if given != LATEST and not must_ask:
        return
    days = np.concatenate([parse_days(each, table.choices.dayfirst) for each in columns])
    if np.isnan(days).all():
        return  # Those cells are refused by their rows.
    latest = as_date(np.ceil(np.nanmax(days)))
    if must_ask:
        raise Ambiguity(
            f"{ends[0].column.describe(running)}: that unit seems to be still in service. Up to "
            "which cut-off date was it watched?",
            {f"The file's latest date, {as_date(np.nanmax(days))}": {"cutoff": latest}},
            argument="cutoff",
        )
    table.choices = replace(table.choices, cutoff=latest)
