"""Accelerated life tests: a regression of log life on one or more transformed stresses."""

from collections.abc import Mapping, Sequence
from dataclasses import InitVar, dataclass, field
from typing import Any

import numpy as np

from ...checks import CannotTell, FloatArray, InputError, finite, whole
from ...models.families import Weibull
from ...models.family import Family
from ...numerics.logs import quiet
from ...samples.sample import Sample, pooled, require_sample
from ..limits import Interval
from ..parametric.result import Fit
from .aft import AftFit
from .design import Design
from .relations import CURVED, RELATIONS, require_relation
from .terms import Term

Stresses = float | Sequence[float]
"""One stress, or a value for each of several."""


def _as_factors(relation: str | tuple[str, ...], stress: Any) -> dict[str, float]:
    """Return one condition's stresses under their names in the regression."""
    relations = [relation] if isinstance(relation, str) else relation
    values = stress if isinstance(stress, tuple | list) or np.shape(stress) else [stress]
    if len(values) != len(relations):
        raise InputError(
            f"Give one stress for each relation ({', '.join(relations)}), not {stress!r}."
        )
    return {f"stress {at}": finite("A stress", value) for at, value in enumerate(values, 1)}


@dataclass(frozen=True, eq=False)
class StressFit:
    """An accelerated life model: ln T = intercept + slopes . x + sigma * Z.

    For Arrhenius x is 11605 / kelvin, and the slope is the activation energy in eV. For a power it
    is ln stress. A Weibull's shape is 1 / sigma.

    Attributes
    ----------
    relation : str, or a tuple with one for each stress
    intercept, slope, sigma, loglik : float
        `slope` is the first stress's, and `slopes` holds them all.
    """

    relation: str | tuple[str, ...]
    intercept: float
    slope: float
    sigma: float
    loglik: float
    groups: dict[Any, Sample] = field(repr=False)
    _fit: AftFit = field(repr=False)
    # The released constructor takes these two.
    _centre: InitVar[float] = 0.0
    _spread: InitVar[float] = 1.0

    @property
    def regression(self) -> AftFit:
        """The model behind it."""
        return self._fit

    @property
    def family(self) -> type[Family]:
        """The distribution of life at each stress."""
        return self._fit.family

    @property
    def slopes(self) -> tuple[float, ...]:
        """One for each stress. That of a curve is taken in the middle of the data."""
        return _slopes(self._fit)

    def at(self, stress: Stresses, *others: float) -> Fit:
        """The lifetime at any stress, as an estimate like a fit's."""
        return self._fit.at(**_as_factors(self.relation, (stress, *others) if others else stress))

    @quiet
    def acceleration(self, stress: Stresses, use: Stresses, *, level: float = 0.95) -> Interval:
        """How many times as long a life is at the stress `use` as at `stress`."""
        both = _as_factors(self.relation, use), _as_factors(self.relation, stress)
        return Interval(*self._fit.life_ratio(*both, level).to_tuple(), level=level)

    @quiet
    def slope_interval(self, which: int = 0, *, level: float = 0.95) -> Interval:
        """A slope with its confidence interval: by default, the first stress's."""
        names = self._fit.factors
        return self._fit.slope(names[whole("which", which, 0, len(names) - 1)], level)


def _slopes(model: AftFit) -> tuple[float, ...]:
    return tuple(
        model.slope(name).estimate if relation == CURVED else model.coefficients[name]
        for name, relation in model.relations.items()
    )


@quiet
def fit_stress(
    groups: Mapping[Any, Sample], relation: str | Sequence[str], family: type[Family] = Weibull
) -> StressFit:
    """The maximum likelihood fit to samples at several levels of one or more stresses.

    Levels with no failure count too. It is `fit_aft` with `relations`, which also takes designs,
    other factors, and a stress that differs for each unit.

    Parameters
    ----------
    groups : mapping
        A `Sample` for each level of stress; with several stresses, for each tuple of levels.
    relation : str, or one for each stress
        "arrhenius" for °C, "arrhenius_kelvin", "arrhenius_fahrenheit", "inverse_power",
        "exponential" for a log life that is linear in the stress itself, "humidity" for Peck's
        power of the relative humidity, or "quadratic" for a log life that is a parabola in log
        stress, as Nelson (1984) fitted to S-N curves that bend.
    family : type
        Weibull, Lognormal, Loglogistic or Exponential.

    Returns
    -------
    StressFit

    Examples
    --------
    >>> groups = {1: Sample([4, 8, 16]), 2: Sample([1, 2, 4])}
    >>> print(round(fit_stress(groups, "inverse_power").slope, 6))
    -2.0
    """
    relation = tuple(relation) if isinstance(relation, tuple | list) else str(relation)
    relations = list(
        map(require_relation, [relation] if isinstance(relation, str) else relation or [""])
    )
    if not isinstance(groups, Mapping):
        raise InputError("groups must map each stress to its Sample, as in {85: hot, 40: warm}.")
    given = np.array([list(_as_factors(relation, stress).values()) for stress in groups])
    given = given.reshape(len(groups), len(relations))
    x = np.column_stack(
        [RELATIONS[name](own) for name, own in zip(relations, given.T, strict=True)]
    )
    samples = [
        require_sample(sample, "Each group").with_factors(None) for sample in groups.values()
    ]
    require_failing_levels(x[[sample.failures > 0 for sample in samples]])
    everyone = pooled(samples)
    everyone.require_log_time("The stress fit")
    used = everyone.count > 0
    rows = np.repeat(given, [sample.time.size for sample in samples], axis=0)[used]
    terms = tuple(
        Term(f"stress {at + 1}", rows[:, at], relation=name) for at, name in enumerate(relations)
    )
    design = Design(everyone.take(used), terms)
    design.require_distinct()
    found = AftFit.of(design, family)
    require_bounded_stresses(found)
    intercept, slope = found.coefficients["intercept"], _slopes(found)[0]
    return StressFit(relation, intercept, slope, found.sigma, found.loglik, dict(groups), found)


def require_failing_levels(x: FloatArray) -> None:
    """Refuse a test whose conditions with failures, one to a row, cannot show each stress."""
    if len(x) < 2:
        raise CannotTell(
            "A relation between life and stress needs failures at two or more levels, and these "
            f"data have them at {len(x)}. Test longer, or add a higher level."
        )
    if np.linalg.matrix_rank((x - x[0]) / (np.ptp(x, axis=0) + 1e-300), tol=1e-9) < x.shape[1]:
        raise CannotTell(
            "The levels with failures do not vary each stress apart from the others, so their "
            "effects cannot be told apart. Add a level that changes one stress alone."
        )


def require_bounded_stresses(model: AftFit) -> None:
    if np.isinf([model.coefficients[name] for name in model.relations]).any():
        raise CannotTell(
            "The data put no bound on the effect of stress, since the units at one end all failed "
            "before their first inspection. Inspect earlier, or add a level. fit_aft gives a "
            "one-sided limit."
        )
