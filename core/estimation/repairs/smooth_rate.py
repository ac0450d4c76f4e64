"""The rate of repair as a smooth curve, with bands that allow for systems that differ."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import integrate, interpolate

from ...caching import cached_property
from ...checks import FloatArray
from ...numerics.logs import quiet
from ...numerics.newton import square_root
from ...samples.repairs import Repairs, require_repairs
from ...samples.sample import Sample
from ..estimate import Draws, Estimate
from ..spline.hazard import SplineHazard, spline_hazard
from ..spline.posterior import LEAST_FIRST_SLOPE
from .power_law import PowerLaw, fit_power_law

_POINTS = 400


@dataclass(frozen=True, eq=False, repr=False)
class SmoothRate(Estimate):
    """The spline estimate of the rate of repair.

    Attributes
    ----------
    model : Lifetime
        Its hazard is the rate of repair.
    repairs : Repairs
        The histories.
    """

    model: SplineHazard
    repairs: Repairs
    interval_method: ClassVar = (
        "draws from the spline's posterior, widened by the spread between systems"
    )

    def __repr__(self) -> str:
        return f"<SmoothRate of {self.repairs.time.size} repairs>"

    @property
    def sample(self) -> Sample:
        """The stretches between the repairs."""
        return self.repairs.pieces

    @cached_property
    @quiet
    def _extra_root(self) -> FloatArray:
        """Of the sandwich covariance's excess over the posterior's, where there is any."""
        repairs, spline = self.repairs, self.model
        root = square_root(spline.posterior.covariance + 1e-300 * np.eye(spline.coefficients.size))
        logs = np.linspace(np.log(repairs.time.min() / 20), np.log(repairs.end.max()), _POINTS)
        ages, design = np.exp(logs), spline.basis(logs) @ root
        flow = (spline.hazard(ages) * ages)[:, None] * design
        expected = integrate.cumulative_trapezoid(flow, logs, axis=0, initial=0)
        observed = spline.basis(np.log(repairs.time)) @ root
        scores = np.array(
            [
                np.bincount(repairs.system, own, repairs.size)
                - repairs.over_watch(
                    interpolate.make_interp_spline(np.append(0, ages), np.append(0, so_far), k=1)
                )
                for own, so_far in zip(observed.T, expected.T, strict=True)
            ]
        )
        information = (flow.T * repairs.watched(ages)) @ design * (logs[1] - logs[0])
        spread = np.atleast_2d(np.cov(scores)) * repairs.size if repairs.size > 1 else information
        excess, axes = np.linalg.eigh(spread - information)
        return np.asarray(root @ axes * np.sqrt(excess.clip(0)))

    @quiet
    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        plain, root = self.model.draw(count, generator), self._extra_root
        moved = plain.parameters + generator.standard_normal((count, root.shape[1])) @ root.T
        integrable = self.model.posterior.first_slope(moved) > LEAST_FIRST_SLOPE
        drawn = np.where(integrable[:, None], moved, plain.parameters)
        return Draws(drawn, plain.one, plain.many, plain.set_aside)


def smooth_rate(repairs: Repairs) -> SmoothRate:
    """The rate of repair (ROCOF) by age, with no law assumed.

    Under minimal repair that rate is a hazard, so every function of a lifetime applies to it.

    Parameters
    ----------
    repairs : Repairs
        The histories.

    Returns
    -------
    SmoothRate
        An estimate whose bands treat the system as the thing sampled.
    """
    repairs = require_repairs(repairs, 3, "A smooth rate of repair")
    return SmoothRate(spline_hazard(repairs.pieces), repairs)


def rate_of_repair(repairs: Repairs) -> PowerLaw | SmoothRate:
    """The power law, or the smooth rate where the repairs clearly do not follow that law.

    Parameters
    ----------
    repairs : Repairs
        The histories.

    Returns
    -------
    PowerLaw or SmoothRate
        The estimate behind `forecast_repairs`, and the one to give to `best_overhaul`.
    """
    law = fit_power_law(repairs)
    return smooth_rate(repairs) if law.misfits else law
