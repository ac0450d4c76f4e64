"""Tests and errors of a regression that allow for batches.

The variance is the sandwich with Bell and McCaffrey's (2002) correction, and the degrees of freedom
are Satterthwaite's, as in Pustejovsky and Tipton (2018). Both take the linear model in the same
columns as their working model. For two designs in equal batches this comes to Student's t test on
the batches, so it holds with very few of them.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse, special

from ...checks import FloatArray, IntArray
from ...numerics.newton import inverse, square_root
from ..limits import normal_quantile
from ..nonparametric.widening import MANY_BATCHES
from ..significance import ChiSquare

# Only batches with some leverage need the correction. For the rest it is under a part in 1,000.
_LEAST_LEVERAGE, _MOST_CORRECTED = 0.002, 1000
_ALL_OF_IT = 1 - 1e-8  # a leverage at which a batch alone sets some effect
# A contrast lies within batches if their mean values of it differ no more than this many times
# what chance would give.
_WITHIN = 3.0
_EXCESS_PVALUE = 0.05


@dataclass(frozen=True)
class BatchTest(ChiSquare):
    """A chi-square test that allows for batches: its statistic over `freedom` is taken as F."""

    batch_freedom: float
    """The degrees of freedom of the F's denominator."""


@dataclass(frozen=True)
class Allowance:
    """How the batches bear on one contrast, or on several that are tested together."""

    freedom: float
    """Of the variance between batches. It is 0 if the effect cannot be told from the batches'."""
    effect: float
    """Kish's design effect: the variance over that for independent units."""
    seen: float = 1.0
    """The share of the variance that the batches can show. The rest is taken to be like it."""
    ignored: bool = False
    """Whether the contrast lies within a few batches, which show no sign of bearing on it."""
    within: bool = False
    """Whether the contrast is known to compare units of the same batch."""

    @property
    def is_rough(self) -> bool:
        """Whether the batches are too few to be trusted where they make the limits narrower."""
        return self.freedom < MANY_BATCHES

    def critical_value(self, z: float) -> float:
        """Return the multiple of the usual standard error that stands in for the normal's z."""
        if self.ignored:
            return z
        if self.freedom == 0:
            return np.inf
        own = float(-special.stdtrit(self.freedom, special.ndtr(-z)) * np.sqrt(self.effect))
        return max(own, z) if self.is_rough else own

    def widening(self, level: float = 0.95) -> float:
        """Return the factor by which the batches widen the usual limits."""
        z = normal_quantile(level)
        return self.critical_value(z) / z

    def applied_to(self, plain: ChiSquare) -> ChiSquare:
        """Correct a test for independent units, as Rao and Scott (1984) do."""
        if self.ignored:
            return plain
        if self.freedom == 0:
            return BatchTest(0.0, 1.0, plain.freedom, 0.0)
        statistic = plain.statistic / max(self.effect, 1e-12)
        pvalue = float(special.fdtrc(plain.freedom, self.freedom, statistic / plain.freedom))
        if self.is_rough and pvalue < plain.pvalue:
            return plain
        return BatchTest(statistic, pvalue, plain.freedom, self.freedom)


class Clusters:
    """The batches of a regression's rows, with what its working model makes of them."""

    def __init__(self, batch: IntArray, count: FloatArray, matrix: FloatArray) -> None:
        """`matrix` has the model's columns, and then a column of ones."""
        rows = np.arange(batch.size)
        self._sum = sparse.csr_array((np.ones(batch.size), (batch, rows)))
        self._shares = self._sum @ count / count.sum()
        # In these coordinates the working model's information is the identity.
        self._whiten = square_root(inverse((matrix.T * count) @ matrix))
        self._colour = np.linalg.inv(self._whiten)
        self._count, self._rows = count, matrix @ self._whiten
        leverage = self._sum @ (count * np.einsum("ij,ij->i", self._rows, self._rows))
        top = np.argsort(-leverage)[:_MOST_CORRECTED]
        self._top = top[leverage[top] > _LEAST_LEVERAGE]
        size = matrix.shape[1]
        self._hats = np.empty((self._top.size, size, size))
        starts, members = self._sum.indptr, self._sum.indices
        by_batch = self._rows.take(members, axis=0)
        by_batch *= np.sqrt(count[members, None])
        for place, each in enumerate(self._top):
            own = by_batch[starts[each] : starts[each + 1]]
            self._hats[place] = own.T @ own
        strengths, axes = np.linalg.eigh(self._hats)
        gains = (strengths < _ALL_OF_IT) / np.sqrt(np.maximum(1 - strengths, 1e-12))
        self._corrections = (axes * gains[:, None, :]) @ axes.transpose(0, 2, 1)

    @property
    def size(self) -> int:
        return int(self._shares.size)

    @property
    def is_few(self) -> bool:
        """Whether some batch weighs enough that a contrast may rest on too few of them."""
        return bool(self._top.size) and np.trace(self._hats[0]) > 1 / MANY_BATCHES

    def residuals(self, scores: FloatArray) -> FloatArray:
        """Sum the rows' scores by batch, take out what the model explains, and correct the rest."""
        sums, size = self._sum @ scores, self._rows.shape[1]
        total, own = sums.sum(axis=0), sums[:, :size] @ self._whiten
        fitted = self._count * (self._rows @ (total[:size] @ self._whiten))
        if np.abs(total).max() > 1e-6:
            own -= self._sum @ (self._rows * fitted[:, None])
        own[self._top] = np.einsum("gij,gj->gi", self._corrections, own[self._top])
        others = sums[:, size:] - np.outer(self._shares, total[size:])
        others /= np.sqrt(np.maximum(1 - self._shares, 1e-12))[:, None]
        return np.column_stack([own @ self._colour, others])

    def spread_of(self, residuals: FloatArray, failures: int) -> float:
        """Return the factor on the variance of a baseline, from its batches' residuals."""
        if self.size < 2:
            return 1.0
        allowance = Allowance(self.size - 1, float(residuals @ residuals) / failures)
        return allowance.widening() ** 2

    def _axes(self, contrasts: FloatArray) -> FloatArray:
        """Return orthonormal columns that span some contrasts of the working model's columns."""
        return np.asarray(np.linalg.qr(self._whiten.T @ contrasts)[0])

    def freedom(self, contrasts: FloatArray) -> tuple[float, float]:
        """Return the degrees of freedom of some contrasts' variance, and the share of it seen.

        The share is under 1 if some level stands in one batch alone.
        """
        axes = self._axes(contrasts)
        corrected = self._corrections @ axes
        pulls = self._hats @ corrected
        own, shared = corrected.transpose(0, 2, 1) @ pulls, pulls.transpose(0, 2, 1) @ pulls
        mean = float(np.einsum("gii", own - shared).sum())
        crossed = np.einsum("giq,gjq->ij", pulls, pulls)
        spread = (own**2).sum() - 2 * (own * shared).sum() + (crossed**2).sum()
        if (others := self.size - self._top.size) > 0:
            rest = axes.shape[1] - float(
                np.einsum("iq,gij,jq->", axes, self._hats, axes, optimize=True)
            )
            mean, spread = mean + rest, spread + rest**2 / others
        return mean**2 / max(float(spread), 1e-30), mean / axes.shape[1]

    def lie_within(self, contrasts: FloatArray) -> bool:
        """Return whether the contrasts compare units of the same batch, and not whole batches."""
        values = self._rows @ self._axes(contrasts)
        means = self._sum @ (values * self._count[:, None])
        crowding = self._count.sum() * (self._shares @ self._shares)
        return bool((means**2).sum() / values.shape[1] < min(_WITHIN, crowding / 2))

    def allowance(self, contrasts: FloatArray, effect: float, *, settled: bool) -> Allowance:
        """Judge contrasts whose design effect was found to be `effect`.

        `settled` says that a label is known to be the same batch wherever it recurs.
        """
        freedom, seen = self.freedom(contrasts)
        enough = seen > (0.95 if contrasts.shape[1] == 1 else 0.5)
        found = Allowance(freedom, effect / seen, seen) if enough else Allowance(0.0, np.inf)
        if found.is_rough and (settled or not enough) and self.lie_within(contrasts):
            excess = enough and special.chdtrc(freedom, freedom * found.effect) < _EXCESS_PVALUE
            if not excess:
                return Allowance(np.inf, 1.0, ignored=True)
            return replace(found, within=True)
        return found
