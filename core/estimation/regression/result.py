"""What every regression answers: ratios with their limits, tests, and where its data lie."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol, Self

import numpy as np
import pandas as pd
from scipy import special

from ...caching import cached_property
from ...checks import BoolArray, CannotTell, FloatArray, InputError, IntArray, in_words, positive
from ...numerics.logs import quiet
from ...numerics.newton import (
    Derivatives,
    NewtonResult,
    endless_rise,
    inverse,
    maximize,
    square_root,
)
from ...samples.sample import Sample
from ..estimate import Estimate
from ..limits import Ratio, likelihood_limit, normal_quantile
from ..nonparametric.widening import POOLING_PVALUE
from ..significance import ChiSquare
from .clusters import Allowance, Clusters
from .design import Design
from .terms import Term

ENOUGH_FAILURES = 10  # for each coefficient
# With a standard error under this over a column's whole range, the likelihood is a parabola.
_SLIGHT = 0.05
# An endless rise moves a quantity if it accounts for this share of its variance.
_MOVED = 1e-5
_FURTHEST = 60.0
_ON_A_PLATEAU = 1e-7
"""The gain in log-likelihood at which a climb stops, where the last digits come slowly."""


class Likelihood(Protocol):
    def __call__(self, point: FloatArray, /) -> Derivatives: ...

    def scores(self, point: FloatArray, /) -> FloatArray:
        """Return each row's derivatives: by the effects, by a constant, then by the rest."""


class Baseline(NamedTuple):
    """The cumulative hazard where the matrix's row is `centre`, as steps."""

    time: FloatArray
    steps: FloatArray
    variances: FloatArray
    """Of the steps, if the coefficients were known."""
    slopes: FloatArray
    """Of the steps, by each parameter."""
    centre: FloatArray

    def after(self, age: float) -> "Baseline":
        """For the units that have reached an age."""
        later = self.time > age if age else self.time >= 0
        time, steps, variances, slopes = (each[later] for each in self[:4])
        return Baseline(time, steps, variances, slopes, self.centre)


def _least_size(drop: Callable[[float], float], z: float) -> float:
    """Return the one limit of a parameter whose likelihood rises for ever as it grows.

    The estimate is an arbitrary point far out, so the search starts nearer to 0. A limit beyond
    `_FURTHEST` is given as that, which is true and means the same.
    """
    if 2 * drop(_FURTHEST) > z**2:
        return _FURTHEST
    for size in (0.0, 4.0, 12.0, 30.0):
        if 2 * drop(size) < z**2:
            return likelihood_limit(drop, size, -2.0, z, _FURTHEST)
    return likelihood_limit(drop, _FURTHEST, -30.0, z, _FURTHEST)


@dataclass(frozen=True, eq=False, repr=False)
class Regression(ABC):
    """A model of how life depends on factors, from `fit_cox` or `fit_aft`.

    Where the data put no bound on an effect, as for a level with no failure, its coefficient is
    infinite, its ratio has one limit, and the other results are those in that limit.

    If the sample has batches, every error, test and limit allows for them. Each likelihood
    ratio is then divided by a design effect, as Lumley and Scott (2013) do.

    Attributes
    ----------
    coefficients, standard_errors : dict
        By "age" for a number, and by "sex=f" for a level against its baseline.
    loglik : float
        The log-likelihood at its maximum.
    sample : Sample
        The rows used.
    notes : list of str
        What a reader must be told: rows left out, too few failures, effects without a bound.
    """

    _design: Design
    _likelihood: Likelihood
    """Of the columns' effects on the log hazard, and then of any other parameters."""
    _maximum: NewtonResult

    @property
    @abstractmethod
    def coefficients(self) -> dict[str, float]: ...

    @property
    @abstractmethod
    def standard_errors(self) -> dict[str, float]: ...

    @abstractmethod
    def ratio(self, name: str, level: float = 0.95, *, step: float = 1.0) -> Ratio:
        """exp(coefficient) with likelihood ratio limits; for a number, over a `step` of it.

        A stress's step is in its relation's terms, such as ln volts. `AftFit.life_ratio` takes
        stresses as they were measured.
        """

    @abstractmethod
    def at(self, /, **values: object) -> Estimate:
        """The lifetime of a unit with these factors."""

    @abstractmethod
    def _refitted(self, design: Design) -> Self: ...

    @abstractmethod
    def _baseline(self, point: FloatArray, horizon: float) -> Baseline:
        """For a model of proportional hazards, without strata."""

    @abstractmethod
    def _bartlett(self, freedom: int) -> float:
        """Bartlett's factor, at most 1, which corrects a likelihood ratio for few failures."""

    @abstractmethod
    def _working_matrix(self) -> FloatArray:
        """Return the columns that the likelihood's scores go with, the constant's last."""

    def __repr__(self) -> str:
        values = ", ".join(f"{name} {value:.4g}" for name, value in self.coefficients.items())
        return f"<{type(self).__name__}: {values}>"

    @property
    def loglik(self) -> float:
        return float(self._maximum.loglik)

    @property
    def sample(self) -> Sample:
        return self._design.sample

    @property
    def factors(self) -> list[str]:
        """The names of those in the model."""
        return self._design.factors

    @property
    def interactions(self) -> list[str]:
        """The names of its products of factors, such as "a:b"."""
        return [f"{first}:{second}" for first, second in self._design.interactions]

    @property
    def relations(self) -> dict[str, str]:
        """The physical relation of each factor that is a stress."""
        return self._design.relations

    @property
    def names(self) -> list[str]:
        """Of the coefficients that have a ratio."""
        return self._design.names

    @property
    def levels(self) -> dict[str, tuple[str, ...]]:
        """Of each categorical factor, with its baseline first."""
        return {term.factor: term.levels for term in self._terms if term.levels}

    @property
    def _terms(self) -> list[Term]:
        return [*self._design.terms, *self._design.layers]

    @cached_property
    def typical(self) -> dict[str, Any]:
        """For `at`: each number's median, and each other factor's level with the most failures."""
        return {
            term.factor: term.levels[term.most_failing(self.sample)]
            if term.levels
            else float(term.quantiles([0.5], self.sample.count)[0])
            for term in self._terms
        }

    @property
    def notes(self) -> list[str]:
        design, failures = self._design, self.sample.failures
        notes = list(design.notes)
        if failures < ENOUGH_FAILURES * design.own_columns.size:
            notes.append(
                f"There are only {failures} failures for {in_words(self.factors)}. With fewer than "
                f"{ENOUGH_FAILURES} for each coefficient, sizes tend to be exaggerated."
            )
        if tied := self.tied_to_batches:
            assert self.sample.batch_rows is not None
            notes.append(
                f"The effect of {in_words(tied)} cannot be told apart from that of "
                f'"{self.sample.batch_rows.name}", since a level stands in one batch alone. Test '
                "each level in several batches."
            )
        return notes + self._without_bounds()

    @property
    def tied_to_batches(self) -> list[str]:
        """The factors with a level in only one batch, whose effect may just be that batch's."""
        if self._clusters is None:
            return []
        tied = [each.freedom == 0 for each in self._allowances]
        return [self._design.parts[at].factor for at in np.unique(self._design.owners[tied])]

    def _without_bounds(self) -> list[str]:
        said = []
        for at in np.unique(self._design.owners[self._unbounded]):
            term = self._design.parts[at]
            if term is self._design.blocks:
                continue
            if not isinstance(term, Term):
                said.append(f'Some combination in "{term.factor}" has an effect without a bound.')
                continue
            values = np.unique(term.values)
            idle = np.setdiff1d(values, term.values[self.sample.event])
            cause = f'"{term.factor}" sets the early failures wholly apart from the other units'
            if idle.size and (term.levels or values.size == 2):
                labels = [term.levels[each] if term.levels else f"{each:g}" for each in idle]
                where = in_words(labels, joined="or")
                cause = f'No unit failed where "{term.factor}" is {where}'
            said.append(f"{cause}, so that effect has a limit on one side only.")
        return said

    @cached_property
    def _plain_covariance(self) -> FloatArray:
        """That of the parameters, if the units are independent."""
        return inverse(self._maximum.information)

    @cached_property
    def _clusters(self) -> Clusters | None:
        """None without batches, and where each batch is a stratum and so is allowed for."""
        batches = self.sample.batch_rows
        if batches is None or self._design.blocked:
            return None
        return Clusters(batches.codes, self.sample.count, self._working_matrix())

    def _batch_scores(
        self, point: FloatArray, rough: bool = False
    ) -> tuple[FloatArray, FloatArray]:
        """Return the gradient at a point, and each batch's corrected residual part in it.

        With few batches, Cox's score residuals understate the scatter, since the last risk sets
        are nearly one batch. `rough` takes each column times the martingale residual instead.
        """
        assert self._clusters is not None
        scores, size = self._likelihood.scores(point), len(self.names)
        if not np.isfinite(scores).all():
            scores = np.nan_to_num(scores)
        if rough:
            scores[:, :size] = self._working_matrix()[:, :size] * scores[:, [size]]
        return scores.sum(axis=0)[: point.size], self._clusters.residuals(scores)

    @cached_property
    def _batch_residuals(self) -> FloatArray:
        return self._batch_scores(self._maximum.point)[1]

    @cached_property
    def _error_covariance(self) -> FloatArray:
        """That behind the standard errors: the sandwich, if there are batches."""
        if self._clusters is None:
            return self._plain_covariance
        pulls = self._batch_residuals[:, : self._maximum.point.size] @ self._plain_covariance
        return np.asarray(pulls.T @ pulls)

    @cached_property
    def _batches_bear_on_lives(self) -> bool:
        """False if every factor varies within the batches, and the batches seem alike."""
        if self._clusters is None or self._unbounded.any():
            return False
        if not all(each.ignored for each in self._allowances):
            return True
        freedom, residuals = self._clusters.size - 1, self._batch_residuals[:, len(self.names)]
        effect = residuals @ residuals / self._level_information
        return freedom > 0 and bool(special.chdtrc(freedom, freedom * effect) < POOLING_PVALUE)

    @property
    def _level_information(self) -> float:
        """The variance of the constant's score, if the units are independent."""
        return float(self.sample.failures)

    @cached_property
    def _covariance(self) -> FloatArray:
        """That behind normal limits on a curve.

        With few batches it is stretched as Student's t would stretch 95% limits.
        """
        if not self._batches_bear_on_lives:
            return self._plain_covariance
        freedom = min((a.freedom for a in self._allowances if a.freedom > 0), default=np.inf)
        return self._sandwich(Allowance(max(freedom, 1), 1.0).widening())

    def _sandwich(self, stretch: float = 1.0) -> FloatArray:
        """Return the robust covariance, but in no direction less than for independent units."""
        root = square_root(self._plain_covariance)
        back = np.linalg.inv(root)
        effects, axes = np.linalg.eigh(back @ self._error_covariance @ back.T)
        axes = root @ axes
        return np.asarray((axes * np.maximum(effects * stretch**2, 1)) @ axes.T)

    def _errors(self, slopes: FloatArray) -> FloatArray:
        """Return the standard error of each coefficient, from its slopes by the parameters."""
        errors = np.sqrt(((slopes @ self._error_covariance) * slopes).sum(axis=1).clip(0))
        if self._clusters is not None and self._clusters.is_few:
            plain = np.sqrt(((slopes @ self._plain_covariance) * slopes).sum(axis=1).clip(0))
            for at, allowance in enumerate(self._allowances):
                if allowance.ignored or allowance.freedom == 0:
                    errors[at] = plain[at] if allowance.ignored else np.inf
        return np.asarray(errors)

    def allowance(self, factor: str) -> Allowance:
        """How the batches bear on a factor: its design effect and its degrees of freedom."""
        return self._checked_allowance(self._design.columns_of(factor))

    @cached_property
    def _allowances(self) -> list[Allowance]:
        """One for each column."""
        return [self._allowance(np.array([at])) for at in range(len(self.names))]

    def _allowance(self, columns: IntArray) -> Allowance:
        return self._allowance_for(np.eye(self._maximum.point.size)[:, columns])

    def _allowance_for(self, contrasts: FloatArray) -> Allowance:
        """Say how the batches bear on some contrasts of the parameters, given as columns."""
        if self._clusters is None:
            return Allowance(np.inf, 1.0, ignored=True)
        assert self.sample.batch_rows is not None
        plain, robust = (
            contrasts.T @ each @ contrasts
            for each in (self._plain_covariance, self._error_covariance)
        )
        effect = float(np.trace(inverse(plain) @ robust)) / contrasts.shape[1]
        # Cox's model has no constant among its parameters.
        working = np.vstack([contrasts, np.zeros(contrasts.shape[1])])[: len(self.names) + 1]
        settled = self.sample.batch_rows.shared is not None
        return self._clusters.allowance(working, effect, settled=settled)

    @cached_property
    def _rise(self) -> FloatArray:
        return endless_rise(self._likelihood, self._maximum)

    def _endless(self, slopes: FloatArray) -> FloatArray:
        """For each row of slopes by the parameters: 1 or -1 if that quantity runs off, or 0."""
        moves, variances = (
            slopes @ self._rise,
            ((slopes @ self._plain_covariance) * slopes).sum(axis=-1),
        )
        return np.asarray(np.sign(moves) * (moves**2 > _MOVED * variances))

    @cached_property
    def _unbounded(self) -> BoolArray:
        return self._endless(np.eye(len(self._design.names), self._rise.size)).astype(bool)

    def _by_name(self, values: FloatArray, unbounded: FloatArray | float) -> dict[str, float]:
        own = np.where(self._unbounded, unbounded * np.inf, values / self._design.scale)
        return dict(zip(self._design.names, own.tolist(), strict=True))

    @quiet
    def test(self, factor: str, *, corrected: bool = False) -> ChiSquare:
        """The likelihood ratio test of a whole factor, as R's drop1, or of a product "a:b".

        A factor is tested together with its products, so the test asks whether it matters at all.
        With few failures for each coefficient that rejects too often. `corrected` allows for it.
        """
        return self._without(self._design.columns_of(factor), corrected)

    @quiet
    def test_levels(self, factor: str, first: str, second: str) -> ChiSquare:
        """The test that two levels of a factor act alike: Wald's, unless either has no bound."""
        design, term = self._design, self._design.term(factor)
        if self.interactions or not term.levels:
            raise InputError(f'"{factor}" must hold labels, in a model with no interactions.')
        contrast, columns = np.zeros(self._maximum.point.size), design.columns_of(factor)
        contrast[columns] = (term.coded_value(first) - term.coded_value(second)) / design.scale[
            columns
        ]
        if self._endless(contrast):
            refitted = self._refitted(design.with_term(term.against(term.place_of(second))))
            column = refitted._design.column_of(f"{factor}={first}")
            return refitted._without(np.array([column]), corrected=True)
        statistic = (contrast @ self._maximum.point) ** 2 / (
            contrast @ self._plain_covariance @ contrast
        )
        return self._allowance_for(contrast[:, None]).applied_to(ChiSquare.of(float(statistic), 1))

    @quiet
    def overall(self, *, corrected: bool = False) -> ChiSquare:
        """The likelihood ratio test of all the factors together."""
        return self._without(self._design.own_columns, corrected)

    def _without(self, columns: IntArray, corrected: bool) -> ChiSquare:
        held = self._held(columns, 0.0)
        factor = self._bartlett(columns.size) if corrected else 1.0
        plain = ChiSquare.of(2 * (self.loglik - held.loglik) * factor, columns.size)
        return self._checked_allowance(columns, held).applied_to(plain)

    def _checked_allowance(self, columns: IntArray, held: NewtonResult | None = None) -> Allowance:
        """Return the allowance behind both the test of some columns and their limits.

        With few batches, a fit explains away part of their scatter. So the design effect is raised
        until the test is no bolder than the robust score test, which is made with no effect fitted.
        """
        allowance, unbounded = self._allowance(columns), self._unbounded[columns].any()
        doubtful = unbounded or (allowance.is_rough and not allowance.within)
        if allowance.ignored or allowance.freedom == 0 or not doubtful:
            return allowance
        held = held or self._held(columns, 0.0)
        gradient, residuals = self._batch_scores(held.point, rough=True)
        slopes = inverse(held.information)[:, columns]
        metric = inverse(slopes[columns])
        move, pulls = gradient @ slopes, residuals[:, : gradient.size] @ slopes
        effect = float(((pulls @ metric) * pulls).sum()) / columns.size / allowance.seen
        if (score := float(move @ metric @ move)) > 1e-4:
            effect *= 2 * (self.loglik - held.loglik) / score
        return replace(allowance, effect=max(effect, 1.0 if unbounded else allowance.effect))

    @quiet
    def straight(self, factor: str) -> ChiSquare | None:
        """The test of a straight effect against one that bends; None if there can be no bend."""
        bent = self._bent(factor)
        if bent is None:
            return None
        if self._clusters is not None:
            return bent.test(bent.factors[-1], corrected=True)
        return ChiSquare.of(2 * (bent.loglik - self.loglik) * bent._bartlett(1), 1)

    def _bent(self, factor: str) -> Self | None:
        bend = self._design.term(factor).bend(self.sample.count)
        if bend is None:
            return None
        design = replace(self._design, terms=(*self._design.terms, bend))
        if self.sample.failures < len(design.names) + 3:
            return None
        with suppress(CannotTell):
            design.require_distinct()
            return self._refitted(design)
        return None

    def _held(self, columns: IntArray, value: float, per: int | None = None) -> NewtonResult:
        """The best fit with these parameters at a value, or at that multiple of parameter `per`."""
        best, free = self._maximum.point, np.eye(self._maximum.point.size)
        if per is not None:
            free[columns, per] = value
        free = np.delete(free, columns, axis=1)
        moved = best.copy()
        moved[columns] = value * (1 if per is None else best[per])
        # The others follow as they would on a parabola, unless that is a worse place to start.
        information = self._maximum.information
        followed = moved + free @ inverse(free.T @ information @ free) @ (
            (best - moved) @ information @ free
        )
        if not self._unbounded.any():
            found = maximize(self._likelihood, followed, free)
            if found.converged:
                return found
        afresh = self._start()
        afresh[columns] = value * (1 if per is None else afresh[per])
        # Far out on a plateau, moving an endless parameter back is no start at all.
        starts = [afresh, moved] if self._unbounded[columns].any() else [moved, afresh]
        first = maximize(self._likelihood, starts[0], free, tolerance=_ON_A_PLATEAU)
        if first.converged:
            return first
        second = maximize(self._likelihood, starts[1], free, tolerance=_ON_A_PLATEAU)
        return max(first, second, key=lambda maximum: maximum.loglik)

    @abstractmethod
    def _start(self) -> FloatArray:
        """The parameters with no effect of any factor."""

    def _limits(self, column: int, z: float, per: int | None = None) -> FloatArray:
        """A parameter, or its multiple of parameter `per`, and its likelihood ratio limits."""
        point = self._maximum.point
        unit = 1.0 if per is None else point[per]
        best, slope = point[column] / unit, np.eye(point.size)[column] / unit
        if per is not None:
            slope[per] = -best / unit
        error = float(np.sqrt(slope @ self._plain_covariance @ slope))
        z = self._checked_allowance(np.array([column])).critical_value(z)
        endless = np.sign(self._rise[column]) * self._unbounded[column]
        if np.isinf(z):
            return np.array([endless * np.inf if endless else best, -np.inf, np.inf])
        if not endless and error * unit * self._design.spans[column] < _SLIGHT:
            return np.asarray(best + z * error * np.array([0, -1, 1]))

        def drop(value: float) -> float:
            return self.loglik - self._held(np.array([column]), value, per).loglik

        if endless:
            limit = endless * _least_size(lambda size: drop(endless * size / unit), z) / unit
            return np.array([endless * np.inf, *sorted([limit, endless * np.inf])])
        step, furthest = 1.2 * z * min(error, 1 / unit), abs(best) + _FURTHEST / unit
        lower, upper = (likelihood_limit(drop, best, side * step, z, furthest) for side in (-1, 1))
        return np.array([best, lower, upper])

    def _z(self, column: int, level: float) -> float:
        """A limit on one side alone has all of the level's margin, and needs no correction."""
        factor = 1 if self._unbounded[column] else self._bartlett(1)
        return float(normal_quantile(level) / np.sqrt(factor))

    @quiet
    def _ratio(self, name: str, level: float, step: float, per: int | None = None) -> Ratio:
        column = self._design.column_of(name)
        logs = self._limits(column, self._z(column, level), per) / self._design.scale[column]
        estimate, lower, upper = np.exp(logs * positive("step", step)).tolist()
        return Ratio(estimate, lower, upper, level=level)

    @quiet
    def to_frame(self, *, level: float = 0.95) -> pd.DataFrame:
        """A row for each coefficient, with its ratio and its tests.

        `pvalue` is for that row alone, and is under 1 - level just when the limits leave out 1.
        `factor_pvalue` is for all the levels of its factor together, as R's drop1.
        """
        blocks = self._design.blocks
        rows = {
            name: [value, self.standard_errors[name]]
            for name, value in self.coefficients.items()
            if not (blocks and name in blocks.names)
        }
        for term in self._design.unblocked.parts:
            whole = self.test(term.factor).pvalue
            for name in term.names:
                column = self._design.column_of(name)
                own = self._without(np.array([column]), not self._unbounded[column]).pvalue
                rows[name] += [*self.ratio(name, level).to_tuple(), own, whole]
        columns = ["coefficient", "standard_error", "ratio", "lower", "upper", "pvalue"]
        return pd.DataFrame.from_dict(rows, orient="index", columns=[*columns, "factor_pvalue"])

    def beyond_data(self, /, **values: object) -> list[str]:
        """A sentence for each way in which these factors lie outside those of the data."""
        design = self._design.unblocked
        row, found = design.row(values) - design.matrix.mean(axis=0), []
        for term in design.terms:
            low, high = term.values.min(), term.values.max()
            if not term.levels and not low <= (value := term.number(values[term.factor])) <= high:
                found.append(
                    f'"{term.factor}" at {value:g} is outside the data, which run from {low:g} to '
                    f"{high:g}."
                )
        # Hidden extrapolation: further from the centre than any unit, as the factors vary together.
        if not found and row @ self._leverage[0] @ row > 2 * self._leverage[1]:
            found.append("Each value is inside the data, but no unit came near this combination.")
        return found

    @cached_property
    def _leverage(self) -> tuple[FloatArray, float]:
        matrix = self._design.unblocked.matrix
        matrix = matrix - matrix.mean(axis=0)
        metric = inverse(matrix.T @ matrix)
        return metric, float(np.einsum("ij,ij->i", matrix @ metric, matrix).max())

    def _no_estimate(self) -> InputError:
        return CannotTell(
            f"These factors give no estimate of life. {' '.join(self._without_bounds())} The "
            "factor's ratio gives that limit."
        )
