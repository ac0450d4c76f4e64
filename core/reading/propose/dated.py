"""The ways in which dates can hold lives, from one to another."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..choices import Ambiguity, quoted
from ..dates import COMPACT_DATE, DATE, MONTH, as_date, day_first, parse_days
from ..options import LATEST
from .ways import Proposal, Way

_MOST_DATES = 8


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
