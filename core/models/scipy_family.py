"""A SciPy distribution whose parameters are not yet given, as a family."""

import itertools
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from scipy import stats

from ..checks import BoolArray, CannotTell, FloatArray, InputError
from ..numerics.logs import log_minus_log, quiet
from .declared_family import DeclaredFamily, new_family
from .family import Bounds, Family
from .formula_arrays import Curves, with_far_tail
from .lifetime import Lifetime
from .scipy_adapter import from_scipy


class ScipyFamily(DeclaredFamily):
    """Its parameters are SciPy's shapes, and the scale. The location stays at 0."""

    _distribution: ClassVar[Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self._distribution, tuple(self.parameters.values()))

    def _careful(self) -> Lifetime:
        try:
            return from_scipy(self._distribution(**self.parameters))
        except InputError as error:
            raise CannotTell(str(error)) from None

    @quiet
    def _call(self, method: str, *arguments: FloatArray) -> Any:
        return getattr(self._distribution, method)(*arguments, **self.parameters)

    @quiet
    def curves(self, offsets: FloatArray, start: Any = 0.0, *, rough: bool = False) -> Curves:
        log_density, log_survival, log_failed = (
            self._call(method, start + offsets) for method in ("logpdf", "logsf", "logcdf")
        )
        end = self._call("support")[1]
        # Where the survival has underflowed, the density stands in for it, with a vast error.
        lost = (log_survival == -np.inf) & (start + offsets < end)
        log_survival = np.where(lost, np.minimum(log_density + np.log(offsets), -37), log_survival)
        log_hazard = np.where(log_survival == -np.inf, np.inf, log_density - log_survival)
        # Many of SciPy's distributions take one tail as 1 less the other.
        survival_error, failed_error = 1e-15 / np.exp([log_survival, log_failed]).clip(1e-20)
        exact = np.isinf(log_survival)
        found = Curves(
            log_hazard,
            log_minus_log(log_survival, log_failed),
            np.where(exact, 0, survival_error),
            np.where(exact, 0, survival_error + failed_error),
        )
        if rough:
            return found
        return with_far_tail(found, lambda t: self._call("logpdf", start + t), offsets)

    @quiet
    def rules_out(self, first_failure: float, last_seen: float) -> BoolArray:
        start, end = self._call("support")
        return np.asarray(((start >= first_failure) | (end <= last_seen))[..., 0])

    @quiet
    def earliest_ages(self) -> FloatArray:
        return np.asarray(self._call("support")[0] + 0 * self.parameters["scale"])

    def is_lifetime(self, times: FloatArray) -> BoolArray:
        return np.asarray(self.earliest_ages()[..., 0] >= 0)

    @classmethod
    def powers_of_time(cls, values: Mapping[str, FloatArray]) -> Mapping[str, FloatArray]:
        return {"scale": np.ones_like(values["scale"])}


@lru_cache(maxsize=64)
@quiet
def _family(distribution: Any) -> type[Family]:
    if distribution.name == "erlang":
        raise InputError("A fit cannot keep a shape whole. Use scipy.stats.gamma.")
    shapes = (distribution.shapes or "").replace(",", " ").split()

    def is_lifetime(values: Mapping[str, float]) -> bool:
        return bool(distribution.support(**values)[0] >= 0)

    trials = itertools.product((1, 0.5, 2), repeat=len(shapes))
    usual = next(filter(is_lifetime, (dict(zip(shapes, v, strict=True)) for v in trials)), None)
    if usual is None:
        raise InputError(
            f"SciPy's {distribution.name} reaches below 0, and a lifetime cannot. Choose a "
            "distribution on positive times, such as scipy.stats.gengamma."
        )
    bounds = {n: Bounds(-np.inf if is_lifetime(usual | {n: -0.5}) else 0) for n in shapes}
    return new_family(
        ScipyFamily,
        distribution.name,
        bounds | {"scale": Bounds()},
        _distribution=distribution,
        starting_values=usual | {"scale": 1},
    )


def _rebuilt(distribution: Any, values: tuple[float, ...]) -> Family:
    return _family(distribution)(*values)


def as_family(family: object) -> type[Family]:
    """Return a family as it is, or one of SciPy's as a family."""
    if isinstance(family, stats.rv_continuous):
        return _family(family)
    if not (isinstance(family, type) and issubclass(family, Family)):
        raise InputError(
            "family must be a class such as Weibull, one from family_from_formula, your own "
            f"Family, or one of SciPy's, such as scipy.stats.gengamma. It cannot be {family!r}."
        )
    return family
