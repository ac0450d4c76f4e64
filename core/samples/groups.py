"""One table of units, in groups."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ..caching import cached_property
from ..checks import IntArray
from .repairs import Repairs, pooled_repairs
from .sample import Sample, pooled

EVERYONE, NO_GROUP = "all", "(no group)"
GroupValues = Mapping[str, Mapping[str, str]]
"""For each column that makes the groups, its value in each group."""


def label_of_group(label: str, labels: Collection[str]) -> str:
    """Return a group's label. One that is called "all" must not pass for every unit."""
    if label == EVERYONE and len(labels) > 1:
        while label in labels:
            label += " (one group)"
    return label


def values_in_labels(labels: Collection[str], columns: Sequence[str]) -> GroupValues:
    """Return each column's values, for groups that a caller has put together under such labels."""
    pattern = ", ".join(f"{re.escape(column)} (.*)" for column in columns)
    matches = {label: re.fullmatch(pattern, str(label)) for label in labels}
    if len(columns) < 2 or not all(matches.values()):
        return {}
    return {
        column: {label: match[place] for label, match in matches.items() if match}
        for place, column in enumerate(columns, 1)
    }


def label_for(combination: Mapping[str, str]) -> str:
    """Return the label of the group that has these values, by column. It is only for display."""
    if len(combination) == 1:
        return next(iter(combination.values()))
    return ", ".join(f"{column} {value}" for column, value in combination.items())


def values_by_column(combinations: Mapping[str, Mapping[str, str]]) -> GroupValues:
    """Turn each group's values by column into each column's values by group."""
    columns = next(iter(combinations.values()), {})
    return {name: {label: own[name] for label, own in combinations.items()} for name in columns}


class Groups(dict[str, Sample]):
    """A sample for each label. The label "all" always gives every unit."""

    def __init__(self, samples: Any = (), values: GroupValues | None = None) -> None:
        given = dict(samples)
        super().__init__({label_of_group(label, given): own for label, own in given.items()})
        self.column_values = values or {}
        self._pooled: tuple[list[Sample], Sample] | None = None

    @classmethod
    def of_table(
        cls, rows: Sample, group: IntArray, labels: Sequence[str], values: GroupValues
    ) -> "Groups":
        """Sort one table by group. Each group is then a part of it, and takes no more memory."""
        if (np.diff(group) < 0).any():
            rows = rows.take(np.argsort(group, kind="stable"))
        ends = np.append(0, np.cumsum(np.bincount(group, minlength=len(labels))))
        parts = {k: slice(a, b) for k, a, b in zip(labels, ends, ends[1:], strict=False) if b > a}
        groups = cls(
            {label: rows.take(part) if len(parts) > 1 else rows for label, part in parts.items()},
            {
                column: {label_of_group(label, parts): own[label] for label in parts}
                for column, own in values.items()
            },
        )
        groups._pooled = list(groups.values()), rows
        return groups

    @property
    def rows(self) -> Sample:
        """Every unit, group after group. It follows a caller's edits of the groups."""
        samples = list(self.values())
        if self._pooled is None or self._pooled[0] != samples:
            self._pooled = samples, pooled(samples)
        return self._pooled[1]

    def __missing__(self, label: str) -> Sample:
        if label != EVERYONE:
            raise KeyError(label)
        return self.rows

    def get(self, label: str, default: Any = None, /) -> Any:
        return self[label] if label == EVERYONE else super().get(label, default)


class Fleets(dict[str, Repairs]):
    """The histories of repair for each label. The label "all" always gives every system."""

    @cached_property
    def rows(self) -> Repairs:
        return pooled_repairs(self)

    def __missing__(self, label: str) -> Repairs:
        if label != EVERYONE:
            raise KeyError(label)
        return self.rows
