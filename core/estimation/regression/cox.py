"""Cox's proportional hazards regression, and the check that an effect lasts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from ...caching import cached_property
from ...checks import CannotTell, FloatArray
from ...numerics.logs import quiet
from ...numerics.newton import inverse, maximize
from ...samples.risk_table import TIE_TOLERANCE
from ...samples.sample import Sample, require_sample
from ..limits import Ratio
from ..nonparametric.kaplan_meier import nonparametric_maximum
from ..significance import ChiSquare
from ..spline.hazard import SplineHazard, fit_spline
from .concordance import concordance
from .cox_curve import CoxCurve, SplineAtFactors
from .design import Design, UnfitFactor
from .partial_likelihood import PartialLikelihood
from .result import Baseline, Regression
from .standardised import Standardised
from .terms import Term

_MOST_STRETCHES, _FAILURES_IN_A_STRETCH = 5, 20


@dataclass(frozen=True, eq=False, repr=False)
class CoxFit(Regression):
    """Cox's model: h(t) = h0(t) exp(coefficients . factors). Its ratios are hazard ratios.

    Attributes
    ----------
    concordance : float
        Harrell's: the share of comparable pairs in which the unit at more risk failed first.
    """

    _likelihood: PartialLikelihood
    _splines: dict[int, SplineHazard] = field(default_factory=dict)

    @classmethod
    @quiet
    def of(cls, design: Design) -> "CoxFit":
        strata = design.strata.values if design.strata else None
        likelihood = PartialLikelihood(design.sample, design.matrix, strata)
        start = np.zeros(len(design.names))
        first = likelihood(start)
        flat = (
            np.diag(first.information)
            < 1e-13 * design.sample.failures * np.minimum(design.spans, 30) ** 2
        )
        if flat.any():
            raise design.without_contrast(int(np.argmax(flat)))
        design.require_distinct(first.information)
        return cls(design, likelihood, maximize(likelihood, start, first=first))

    def _refitted(self, design: Design) -> "CoxFit":
        return CoxFit.of(design)

    @cached_property
    def over_batches(self) -> "CoxFit":
        """The model for a unit of any batch, if this one compares units within their batches."""
        return CoxFit.of(self._design.unblocked) if self._design.blocked else self

    def _working_matrix(self) -> FloatArray:
        """Cox's scores are of differences from the others in the stratum, and so are these."""
        design, count = self._design, self.sample.count
        matrix = np.ones((count.size, len(design.names) + 1), order="F")
        layer = design.strata.values if design.strata else np.zeros(count.size, np.intp)
        sizes = np.maximum(np.bincount(layer, count), 1)
        for at, column in enumerate(design.matrix.T):
            matrix[:, at] = column - (np.bincount(layer, count * column) / sizes)[layer]
        return matrix

    def _start(self) -> FloatArray:
        return np.zeros(self._maximum.point.size)

    def _bartlett(self, freedom: int) -> float:
        return 1 - (len(self._design.names) - (freedom + 1) / 2) / self.sample.failures

    def _baseline(self, point: FloatArray, horizon: float) -> Baseline:
        return self._likelihood.baseline(point, 0)

    @property
    @quiet
    def coefficients(self) -> dict[str, float]:
        return self._by_name(self._maximum.point, self._rise)

    @property
    def standard_errors(self) -> dict[str, float]:
        return self._by_name(self._errors(np.eye(len(self.names))), 1)

    def ratio(self, name: str, level: float = 0.95, *, step: float = 1.0) -> Ratio:
        """The hazard ratio; for a number, over a `step` of it.

        Its limits are the likelihood ratio's, a little wider where few failures serve many factors.
        """
        return self._ratio(name, level, step)

    hazard_ratio = ratio

    @cached_property
    def concordance(self) -> float:
        return concordance(self.over_batches._likelihood, self.over_batches._maximum.point)

    @quiet
    def at(self, /, **values: object) -> CoxCurve:
        """The lifetime of a unit with these factors, and in this stratum if there are any.

        Its survival is in steps, and `.smooth` is the estimate with a smooth hazard.
        """
        if self._design.blocked:
            return self.over_batches.at(**values)
        design, point, sample = self._design, self._maximum.point, self.sample
        row, stratum, rows = design.row(values), 0, np.ones(sample.time.size, bool)
        if design.strata:
            stratum = design.stratum_of(values)
            rows = design.strata.values == stratum
            sample = sample.take(rows)
            sample.require_failures(1, f'A lifetime in this stratum of "{design.strata.factor}"')
        # It can be estimated only if its hazard ratio to some failed unit stays finite.
        if self._rise.any() and self._endless(row - design.matrix[rows & self.sample.event]).all():
            raise self._no_estimate()
        baseline = self._likelihood.baseline(point, stratum)
        if self._clusters is not None and self._batches_bear_on_lives:
            spread = self._clusters.spread_of(self._batch_residuals[:, -1], self.sample.failures)
            baseline = baseline._replace(variances=max(spread, 1) * baseline.variances)
        curve = Standardised.of(baseline, point, row[None], np.ones(1))
        smoothed = partial(self._smooth, sample, rows, stratum, row)
        return CoxCurve(sample, curve, self._covariance, smoothed)

    @quiet
    def _smooth(
        self, sample: Sample, rows: np.ndarray, stratum: int, row: FloatArray
    ) -> SplineAtFactors:
        """Fitted once, for a unit like the median failure."""
        point, matrix = self._maximum.point, self._design.matrix[rows]
        centre = np.median(matrix[sample.event], axis=0)
        if stratum not in self._splines:
            risks = np.exp(((matrix - centre) @ point).clip(-30, 30))
            self._splines[stratum] = fit_spline(sample, risks=risks)
        own, baseline = (
            self._likelihood.stratum == stratum,
            self._likelihood.baseline(point, stratum),
        )
        at_risk = baseline.centre - baseline.slopes / baseline.steps[:, None] - centre
        pulls = baseline.time, self._likelihood.sets.failures[own, None] * at_risk
        return SplineAtFactors.of(
            self._splines[stratum], row - centre, point, self._covariance, pulls
        )

    @cached_property
    def _trends(self) -> tuple[FloatArray, FloatArray]:
        """The score and the information for a drift of each coefficient with the share failed."""
        likelihood, point = self._likelihood, self._maximum.point
        clock = 1 - nonparametric_maximum(self.sample).survival(
            likelihood.time * (1 - 3 * TIE_TOLERANCE)
        )
        return likelihood.trend(point, clock, self._plain_covariance)

    @quiet
    def proportional(self, factor: str | None = None) -> ChiSquare:
        """The test that a factor's hazard ratio is the same at all ages, or that every one's is.

        It is Grambsch and Therneau's (1994) score test, as R's cox.zph with its default transform.
        """
        design, (score, information) = self._design, self._trends
        columns = design.own_columns if factor is None else design.columns_of(factor)
        informed = np.diag(information) > 1e-9 * np.diag(self._maximum.information)
        columns = columns[(informed & ~self._unbounded)[columns]]
        if not columns.size:
            raise CannotTell(
                f'These data cannot show whether the effect of "{factor or self.factors[0]}" '
                "changes with age. That takes failures at several ages, on both sides of it."
            )
        own = inverse(information[np.ix_(columns, columns)])
        plain = ChiSquare.of(float(score[columns] @ own @ score[columns]), columns.size)
        # A drift is taken to be as much more uncertain as the effect itself is.
        return plain.agreed_with([self._allowance(columns).applied_to(plain)])

    @quiet
    def ratio_by_age(self, name: str, level: float = 0.95, *, step: float = 1.0) -> pd.DataFrame:
        """A hazard ratio in each of a few stretches of age with equally many failures.

        The columns are start, end, estimate, lower and upper. Other effects stay constant.
        """
        design, sample, column = self._design, self.sample, self._design.column_of(name)
        table, values = sample.table, design.matrix[:, column] * design.scale[column]
        count = int(np.clip(sample.failures // _FAILURES_IN_A_STRETCH, 2, _MOST_STRETCHES))
        shares = np.cumsum(table.failures) / sample.failures
        ends = np.unique(
            table.time[np.searchsorted(shares, np.arange(1, count + 1) / count - 1e-9)]
        )
        starts = np.append(-1, ends[:-1])
        past = 1 + 3 * TIE_TOLERANCE
        stretch, rows = np.nonzero(
            (sample.time > starts[:, None] * past) & (sample.entry * past < ends[:, None])
        )
        ended = sample.time[rows] <= ends[stretch] * past
        pieces = Sample(
            np.minimum(sample.time[rows], ends[stretch]),
            sample.event[rows] & ended,
            entry=np.maximum(sample.entry[rows], starts[stretch]),
            count=sample.count[rows],
            batch=sample.batch_rows.take(rows) if sample.batch_rows and not design.blocks else None,
        )
        others = [
            Term(f"other {at}", design.matrix[rows, at])
            for at in range(len(design.names))
            if at != column
        ]
        own = {str(at): values[rows] * (stretch == at) for at in range(ends.size)}
        layers = tuple(replace(each, values=each.values[rows]) for each in design.layers)
        while True:
            terms = (*others, *(Term(*each) for each in own.items() if np.ptp(each[1])))
            try:
                split = CoxFit.of(Design(pieces, terms, layers, blocked=design.blocked))
                break
            except UnfitFactor as error:  # In that stretch the data have nothing to compare.
                del own[error.factor]
        found = [
            (
                max(starts[at], sample.first_entry),
                ends[at],
                *split.ratio(str(at), level, step=step).to_tuple(),
            )
            for at in range(ends.size)
            if str(at) in split.factors
        ]
        return pd.DataFrame(found, columns=["start", "end", "estimate", "lower", "upper"])


def fit_cox(
    sample: Sample,
    factors: Iterable[str] | None = None,
    *,
    strata: Iterable[str] | str | None = None,
    reference: Mapping[str, object] | None = None,
    interactions: Iterable[Sequence[str]] | None = None,
    relations: Mapping[str, str] | None = None,
) -> CoxFit:
    """Cox's (1972) proportional hazards regression, with Efron's ties.

    It takes right censoring, delayed entry and counts. For factors that change during a life, give
    a row for each spell, with its start as `entry`. Rows that lack a factor are left out, with a
    note. A model has at most 100 coefficients. If the sample has batches, the errors are robust
    ones, as with R's cluster(), corrected for few batches.

    Parameters
    ----------
    sample : Sample
        With factors, and exact times of failure.
    factors : list of str, optional
        Those to use. The default is all but any that the reader of a file set aside.
    strata : str or list of str, optional
        Factors whose levels, or combinations of levels, each have a baseline hazard of their own.
    reference : mapping, optional
        The baseline level of a factor, as in {"sex": "m"}. It makes a number categorical. The
        default is the first level that has a failure.
    interactions : list of pairs, optional
        Pairs of factors whose product is in the model, as in [("a", "b")]. Test it as "a:b".
    relations : mapping, optional
        The physical relation of each stress, as for `fit_aft`.

    Returns
    -------
    CoxFit

    Examples
    --------
    >>> from ...reading.preloaded import load_dataset
    >>> found = fit_cox(load_dataset("rotterdam").pooled())
    >>> print(f"{found.ratio('therapy=yes').estimate:.2f} {found.concordance:.3f}")
    0.98 0.684
    """
    if not require_sample(sample).exact:
        raise CannotTell(
            "Cox's regression needs exact times of failure, and these are known only to lie in "
            "intervals. Use fit_aft, which takes intervals."
        )
    options = {"reference": reference, "interactions": interactions, "relations": relations}
    return CoxFit.of(Design.of_default(sample, factors, strata=strata, **options))
