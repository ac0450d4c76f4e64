"""Which units were made or tested together, and so may be more alike than others."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..checks import BoolArray, InputError, IntArray
from .columns import label_of

NO_BATCH = "(no batch)"


@dataclass(frozen=True, eq=False)
class Batches:
    """The batch of each row, as its place among the labels."""

    labels: tuple[str, ...]
    places: IntArray
    name: str = "batch"
    shared: bool | None = None
    """Whether the designs were tested side by side in each batch, so that the batches are blocks.

    None means that nobody has asked yet whether a label that recurs is the same batch.
    """

    guessed: bool = False
    """Whether a reader proposed the column, and nobody has named it as the batches."""

    @classmethod
    def of(cls, given: Any, size: int, name: str = "batch") -> "Batches":
        """Read a label for each row. The rows with no label count as one more batch."""
        if isinstance(given, Batches):
            return given
        cells = np.array(given, dtype=object, ndmin=1)
        if cells.shape != (size,):
            raise InputError(
                f"batch has length {cells.size}, but time has length {size}. Give the label of "
                "its batch for each time."
            )
        codes, distinct = pd.factorize(cells)
        names = [label_of(each) or NO_BATCH for each in distinct]
        if (codes < 0).any():
            names.append(NO_BATCH)
        places, labels = pd.factorize(np.array(names, dtype=object))
        return cls(tuple(labels), places[codes], name)

    @property
    def names(self) -> np.ndarray:
        """Each row's label."""
        return np.asarray(np.array(self.labels, dtype=object)[self.places])

    @property
    def codes(self) -> IntArray:
        """Each row's batch, numbered from 0 with no gaps."""
        present = np.bincount(self.places) > 0
        return np.asarray((np.cumsum(present) - 1)[self.places])

    def within(self, group: IntArray, labels: Sequence[str]) -> "Batches":
        """Return the batches that these are if their labels start again in each group."""
        count = len(self.labels)
        places, cells = pd.factorize(group * count + self.places)
        names = (f"{labels[cell // count]}: {self.labels[cell % count]}" for cell in cells.tolist())
        return replace(self, labels=tuple(names), places=places)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"batch": self.names})

    def take(self, rows: np.ndarray | slice) -> "Batches":
        return replace(self, places=self.places[rows])

    @classmethod
    def joined(cls, parts: Sequence["Batches | None"], failed: Sequence[BoolArray]) -> "Batches":
        """Join the batches of several samples. In one that has none, each row stands alone."""
        first = next(part for part in parts if part)
        if all(part and part.labels is first.labels for part in parts):
            return replace(first, places=np.concatenate([part.places for part in parts if part]))
        names = [
            part.names if part else [f"sample {at}, row {row + 1}" for row in range(own.size)]
            for at, (part, own) in enumerate(zip(parts, failed, strict=True), 1)
        ]
        cells = np.concatenate([np.asarray(each, dtype=object) for each in names])
        return cls.of(cells, cells.size, first.name)
