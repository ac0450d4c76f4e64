"""Which family fits, and a life that does not depend on choosing one."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...caching import cached_property
from ...checks import CannotTell, fraction
from ...estimation.estimate import Estimate
from ...estimation.limits import Interval, for_each
from ...estimation.nonparametric.kaplan_meier import KaplanMeier, kaplan_meier
from ...estimation.parametric.fitting import AtLimit, fit_at_limit, fit_with
from ...estimation.parametric.result import Fit
from ...estimation.significance import Significance
from ...models.families import FITTED_FAMILIES
from ...models.family import Family
from ...models.scipy_family import as_family
from ...numerics.logs import quiet
from ...samples.likelihood import Likelihood
from ...samples.sample import Sample, require_sample
from .goodness import check_as_recorded

PLAUSIBLE_AIC = 6.0
"""A family this far above the best has a twentieth of its Akaike weight."""


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """Families fitted to one sample, best first.

    Attributes
    ----------
    fits : list of Fit
        By AIC.
    failed : dict
        By name, why a family could not be fitted.
    """

    fits: list[Fit]
    """From the lowest AIC to the highest."""
    failed: dict[str, str]
    """The families that could not be fitted or ranked, each with the reason."""
    sample: Sample
    _at_limit: Sequence[Fit] = ()
    """Those of the failed whose best member is the exponential."""
    level: float = 0.95
    """At which a test of fit contradicts a family."""
    _checks: dict[Fit, Significance | None] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        return (
            f"<Ranking: {', '.join(type(each.model).__name__ for each in self.fits) or 'no fit'}>"
        )

    def to_frame(self) -> pd.DataFrame:
        """A row for each family that was fitted."""
        rows = {
            type(each.model).__name__: {"aic": each.aic, "loglik": each.loglik}
            for each in self.fits
        }
        frame = pd.DataFrame.from_dict(rows, orient="index")
        return frame.assign(
            fit_pvalue=pd.Series({n: each.pvalue for n, each in self.checks.items()})
        )

    def check(self, fit: Fit) -> Significance | None:
        """The test of fit for one of the fits, or None if the sample allows none."""
        if fit not in self._checks:
            try:
                self._checks[fit] = check_as_recorded(fit)
            except CannotTell:
                self._checks[fit] = None
        return self._checks[fit]

    def contradicts(self, fit: Fit) -> bool:
        """Whether the test of fit rejects one of the fits."""
        check = self.check(fit)
        return check is not None and check.rejects(self.level)

    @property
    def checks(self) -> dict[str, Significance]:
        """Each family's test of fit, if the sample allows one."""
        checks = {type(each.model).__name__: self.check(each) for each in self.fits}
        return {name: check for name, check in checks.items() if check}

    @property
    def contradicted(self) -> list[str]:
        """The names of the families that the test of fit rejects."""
        return [name for name, check in self.checks.items() if check.rejects(self.level)]

    @cached_property
    def plausible(self) -> list[Fit]:
        """The fits near the best in AIC, or none if the data contradict all of those.

        With few failures AIC favours the families with the most parameters, so a fit also counts
        if it is near the best in the corrected AIC. Burr and Chen are left out, since their rank
        changes with the unit of time.
        """
        fits = [each for each in self.fits if each.surface.coordinates.scale_free] or self.fits
        corrected = [_corrected_aic(each) for each in fits]
        near = [
            each
            for each, value in zip(fits, corrected, strict=True)
            if each.aic <= fits[0].aic + PLAUSIBLE_AIC or value < min(corrected) + PLAUSIBLE_AIC
        ]
        if all(map(self.contradicts, near)):
            return []
        return near

    def life(self, p: ArrayLike, level: float = 0.95) -> Interval:
        """The time by which a share p has failed, with limits that span the plausible families.

        The estimate averages theirs on the log scale, by Akaike weight. A Gompertz that is fitted
        best by no rise at all still counts, since the rise may come later. A test of fit can miss a
        wrong family, so the limits also span Kaplan-Meier's where exact times reach both of those.
        If no family is plausible it is all read from that curve, and what that does not reach is
        nan.
        """
        return for_each("p", p, lambda at: self._spanning(lambda e: e.life(at, level)), level)

    def reliability(self, t: ArrayLike, level: float = 0.95) -> Interval:
        """The share that lasts beyond t, in the same way."""
        return for_each(
            "t", t, lambda at: self._spanning(lambda e: e.reliability(at, level)), level
        )

    @cached_property
    def curve(self) -> KaplanMeier:
        """The sample's survival, with no family assumed."""
        return kaplan_meier(self.sample)

    @quiet
    def _spanning(self, of: Callable[[Estimate], Interval]) -> tuple[float, ...]:
        read_off = of(self.curve)
        if not self.plausible:
            return read_off.to_tuple()
        best = self.plausible[0].aic
        found = [of(each) for each in self.plausible]
        weights = np.exp([(best - each.aic) / 2 for each in self.plausible])
        estimate = np.exp(np.average(np.log([each.estimate for each in found]), weights=weights))
        found += [of(each) for each in self._at_limit if each.aic <= best + PLAUSIBLE_AIC]
        if self.sample.exact and np.isfinite([read_off.lower, read_off.upper]).all():
            found.append(read_off)
        return estimate, min(each.lower for each in found), max(each.upper for each in found)


def _corrected_aic(fit: Fit) -> float:
    """Return Hurvich and Tsai's (1989) AIC for small samples, counting only the failures."""
    parameters = len(fit.parameters)
    spare = fit.sample.failures - parameters - 1
    return fit.aic + 2 * parameters * (parameters + 1) / spare if spare > 0 else np.inf


def rank_fits(
    sample: Sample, families: Iterable[type[Family]] = FITTED_FAMILIES, *, level: float = 0.95
) -> Ranking:
    """Fit each family and rank by AIC. One that fails is named, and does not stop the others.

    The first is the same in every unit of time, so it is never Burr or Chen if another fits.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    families : sequence of type
        Subclasses of `Family`. The default is `FITTED_FAMILIES`.
    level : float
        Of the ranking's intervals and of its test of fit.

    Returns
    -------
    Ranking
    """
    fits, failed, at_limit, likelihood = [], {}, [], Likelihood.of(require_sample(sample))
    for family in map(as_family, families):
        try:
            fits.append(fit_with(sample, likelihood, family))
        except CannotTell as error:
            failed[family.__name__] = str(error)
            if isinstance(error, AtLimit):
                at_limit.append(fit_at_limit(sample, likelihood, family))
    fits.sort(key=lambda result: result.aic)
    best = next((each for each in fits if each.surface.coordinates.scale_free), None)
    while best is not None and fits[0] is not best:
        name, lead = type(fits[0].model).__name__, best.aic - fits.pop(0).aic
        failed[name] = (
            f"{name} is not ranked. Its AIC is the lowest here, by {lead:.1f}, but it has no "
            "scale, so that would change with the unit of time. It can still be fitted on its own."
        )
    return Ranking(fits, failed, sample, at_limit, fraction("level", level))
