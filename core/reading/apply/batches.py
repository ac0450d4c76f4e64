"""Which batch each row is in."""

from dataclasses import replace

import numpy as np

from ...checks import IntArray
from ...estimation.batches import labels_recur, settle_batches
from ...samples.batches import NO_BATCH, Batches
from ..choices import Assumption, Reading, quoted
from ..decode.grid import tidy_label
from ..profiles import Table, series_of
from .rows import Rows

_DOUBT = 0.3


def batches_in(table: Table, rows: Rows) -> Batches | None:
    """Return each row's batch, under the label that the file gives it."""
    if not (columns := table.all("batch")):
        return None
    series = series_of(columns, len(columns[0].column))
    firsts = np.unique(series, return_index=True)[1]
    cells = zip(*(p.column.cells.take(firsts).to_pylist() for p in columns), strict=True)
    names = [" ".join(filter(None, map(tidy_label, each))) for each in cells]
    name, named = ", ".join(p.name for p in columns), Batches.of(names, len(names))
    return Batches(named.labels, named.places[series[rows.place]], name)


def read_batches(
    table: Table, rows: Rows, group: IntArray, labels: list[str], reading: Reading, *, guessed: bool
) -> Batches | None:
    """Return each row's batch, with labels that start again in each group told apart."""
    if (batches := batches_in(table, rows)) is None:
        return None
    batches, name = replace(batches, guessed=guessed), batches.name
    if NO_BATCH in batches.labels:
        reading.notes.append(f"Units whose {quoted(name)} is blank count as one more batch.")
    sample = replace(rows, mode=None, factors=None, batches=batches).sample()
    if len(labels) < 2:
        return batches  # Without groups, each regression settles it for its own factors.
    given = table.choices.shared_batches
    settled = settle_batches(sample, group, labels, given).batch_rows
    assert settled is not None
    if given is None and labels_recur(sample, group):
        same = f"Each label of {quoted(name)} is one batch, which the groups share"
        apart = f"The labels of {quoted(name)} start again in each group"
        if settled.shared or settled.labels is not batches.labels:
            taken, other = (same, apart) if settled.shared else (apart, same)
            answers = {other: {"shared_batches": not settled.shared}}
            reading.assumptions.append(Assumption(f"{taken}.", answers, _DOUBT))
            reading.used["shared_batches"] = settled.shared
    return settled
