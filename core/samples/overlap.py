"""How long each interval spends in each cell, kept in a form in which sums are cheap."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ..checks import FloatArray


@dataclass(frozen=True, eq=False)
class Overlap:
    """A matrix with a row for each interval and a column for each cell.

    An interval is part of a cell at each end and a run of whole cells between, and a run's sum is
    the difference of two running sums. So a row has four entries, however many cells it spans.
    """

    ends: sparse.csr_array
    """The share of each end's cell that an interval holds."""
    runs: sparse.csr_array
    """-1 at the cell before its run of whole cells, and 1 at the run's last."""
    widths: FloatArray
    blocks: tuple[int, ...] = ()
    """Where another sample's cells begin. Running sums start afresh there, to keep their digits."""

    @classmethod
    def of(cls, lower: FloatArray, upper: FloatArray, edges: FloatArray) -> "Overlap":
        lower, upper = np.clip([lower, upper], edges[0], edges[-1])
        widths, rows = np.diff(edges), np.tile(np.arange(lower.size), 2)
        last = np.searchsorted(edges[1:-1], upper)
        first = np.minimum(np.searchsorted(edges[1:-1], lower, side="right"), last)
        head = (np.minimum(upper, edges[first + 1]) - lower) / widths[first]
        tail = (last > first) * (upper - edges[last]) / widths[last]
        run, shape = (last > first + 1).astype(float), (lower.size, widths.size)
        return cls(
            sparse.csr_array((np.append(head, tail), (rows, np.append(first, last))), shape),
            sparse.csr_array(
                (np.append(-run, run), (rows, np.append(first, np.maximum(last - 1, 0)))), shape
            ),
            widths,
        )

    def keeping(self, cells: np.ndarray) -> "Overlap":
        """These must include every cell that an interval touches."""
        return Overlap(self.ends[:, cells], self.runs[:, cells], self.widths[cells])

    def beside(self, other: "Overlap") -> "Overlap":
        return Overlap(
            sparse.block_diag([self.ends, other.ends], "csr"),
            sparse.block_diag([self.runs, other.runs], "csr"),
            np.append(self.widths, other.widths),
            (self.widths.size,),
        )

    def scaled(self, rates: FloatArray | float) -> "Overlap":
        return replace(self, widths=self.widths * rates)

    def _running(self, values: FloatArray, way: int) -> FloatArray:
        parts = np.split(values, self.blocks) if self.blocks else [values]
        return np.concatenate([np.cumsum(part[::way], axis=0)[::way] for part in parts])

    def integrals(self, values: FloatArray | float = 1.0) -> FloatArray:
        """Over each interval, of a value in each cell, or of several in columns."""
        whole = (np.transpose(values) * self.widths).T
        return np.asarray(self.ends @ whole + self.runs @ self._running(whole, 1))

    def time_in_cells(self, weights: FloatArray) -> FloatArray:
        """In each cell, summed over the intervals with these weights, or several in columns."""
        shares = self.ends.T @ weights + self._running(self.runs.T @ weights, -1)
        return np.asarray((shares.T * self.widths).T)

    @property
    def touched(self) -> np.ndarray:
        """The cells that some interval reaches into."""
        each = np.ones(self.ends.shape[0])
        return np.asarray((self.ends.T @ each > 0) | (self._running(self.runs.T @ each, -1) > 0))
