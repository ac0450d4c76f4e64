"""A test that records only whether each unit survived one fixed time, as a staircase may."""

from dataclasses import dataclass

import numpy as np

from ..checks import CannotTell
from ..estimation.limits import Interval
from ..estimation.regression.aft import AftFit, fit_aft
from ..models.families import Exponential
from ..reading.stresses import Stress
from ..samples.sample import Sample
from ..wording.text import percent
from .loaded import LoadedData


def is_pass_or_fail(loaded: LoadedData) -> bool:
    """Return whether one stress is all that was varied, and every row has the same time."""
    if len(loaded.stresses) != 1 or loaded.design:
        return False
    sample = loaded.everyone
    bounded_below = sample.lower[sample.bracketed].any()
    return bool(np.ptp(sample.time) == 0 and not bounded_below and not sample.delayed)


@dataclass(frozen=True)
class PassOrFail:
    """The share that fails against the stress, with a complementary log-log link.

    Under a power law, that is a Weibull distribution of strength. One time cannot show the shape
    of the lives, so the regression is the exponential one, and is used at that time alone.
    """

    loaded: LoadedData

    @property
    def stress(self) -> Stress:
        return self.loaded.stresses[0]

    @property
    def life(self) -> float:
        return self.loaded.everyone.last_time

    @property
    def fit(self) -> AftFit:
        return self.loaded.memory.keep(_fit, self.loaded)

    def stress_for(self, share: float, level: float) -> Interval:
        """Return the stress at which a share survives."""
        model = self.fit
        try:
            return self.loaded.memory.keep(
                model.stress_for, self.stress.column, self.life, share, level
            )
        except CannotTell as error:
            raise CannotTell(
                f"No stress near those tested lets {percent(share)} survive. Test over a wider "
                "range of stress."
            ) from error


def _fit(loaded: LoadedData) -> AftFit:
    sample, (stress,) = loaded.everyone, loaded.stresses
    outcomes = Sample.from_intervals(
        np.where(sample.event, 0, sample.time),
        np.where(sample.event, sample.time, np.inf),
        count=sample.count,
        factors=sample.factor_rows,
        batch=sample.batch_rows,
    )
    relations = {stress.column: stress.as_fitted(stress.usual_relation)}
    model = fit_aft(outcomes, Exponential, [stress.column], relations=relations)
    if np.isinf(model.coefficients[stress.column]):
        raise CannotTell(
            "The failures and the survivors do not overlap in stress, so the strength lies between "
            "them, and its scatter is unknown. Test more units there."
        )
    return model
