"""The life of a system of unlike, independent parts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..caching import cached_property
from ..checks import FloatArray, InputError, as_times
from ..numerics.logs import log_minus_log, log_one_minus_exp, quiet, shaped_like
from .combined import Combined
from .lifetime import Lifetime, LifetimeLike, as_lifetime
from .standby import standby
from .structures import (
    FAILED,
    WORKING,
    Block,
    Spares,
    Structure,
    names_in,
    parse_structure,
    structure_of,
)
from .weighted import proportional_hazards

_MOST_CELLS = 200_000  # nodes times ages, at once


def _log_difference(larger: FloatArray, smaller: FloatArray) -> FloatArray:
    gap = np.minimum(np.nan_to_num(smaller - larger, nan=0, neginf=-np.inf), 0)
    return np.asarray(larger + np.log(-np.expm1(gap)))


def _tame(log_cumulative: FloatArray) -> np.ndarray:
    """The ages at which no product of the parts' chances can underflow."""
    extremes = np.minimum(log_cumulative, 0).sum(axis=0) - np.exp(log_cumulative).sum(axis=0)
    return np.asarray(extremes > -600)


def _times(*logs: FloatArray) -> FloatArray:
    """A product on the log scale, in which 0 times infinity is 0."""
    total = sum(logs, np.zeros(()))
    return np.where(np.isnan(total), -np.inf, total)


@dataclass(frozen=True, repr=False)
class System(Combined):
    """A coherent system. It is a lifetime like any other.

    Attributes
    ----------
    structure : Structure
    components : tuple of Lifetime
        In the order of the structure's names.
    """

    structure: Structure

    def __repr__(self) -> str:
        return f"<System of {', '.join(self.structure.names)}>"

    @property
    def parts(self) -> dict[str, Lifetime]:
        """Each part's lifetime, by name."""
        return dict(zip(self.structure.names, self.components, strict=True))

    @property
    def signature(self) -> FloatArray:
        """The chance that the i-th failure ends the system, if its parts were alike.

        Such a system is then the mixture of the order statistics in these shares.
        """
        return self.structure.signature

    @property
    def support(self) -> tuple[float, float]:
        start, end = (
            self.structure.life({name: part.support[side] for name, part in self.parts.items()})
            for side in (0, 1)
        )
        return start, min([end, *(part.support[1] for part in self.components if part.truncated)])

    @cached_property
    def _units(self) -> list[Lifetime]:
        """The lifetime of each of the structure's units."""
        return [self._life_of(unit, self.parts) for unit in self.structure.units]

    @cached_property
    def _with_halved_hazard(self) -> dict[str, Lifetime]:
        """For each part in a standby, that standby's lifetime if the part's hazard is halved."""
        return {
            name: self._life_of(
                unit, self.parts | {name: proportional_hazards(self.parts[name], 0.5)}
            )
            for unit in self.structure.units
            if isinstance(unit, Spares)
            for name in names_in(unit)
        }

    @staticmethod
    def _life_of(block: Block, parts: Mapping[str, Lifetime]) -> Lifetime:
        if isinstance(block, str):
            return parts[block]
        if isinstance(block, Spares):
            return standby([System._life_of(member, parts) for member in block.members])
        return system(structure_of(block), parts)

    @property
    def breaks(self) -> Sequence[float]:
        return [time for unit in self._units for time in (*unit.breaks, *unit.support)]

    def _log_total_hazard(self) -> float:
        return np.inf if self.support[1] < np.inf else super()._log_total_hazard()

    def _each(self, function: Callable[[Lifetime], FloatArray]) -> FloatArray:
        """With the parts on axis 0. One that stands several times is worked out once."""
        found = {id(part): part for part in self._units}
        values = {key: function(part) for key, part in found.items()}
        return np.stack(np.broadcast_arrays(*(values[id(part)] for part in self._units)))

    def _by_columns(self, function: Callable[..., FloatArray], *parts: FloatArray) -> FloatArray:
        """A function of flat arrays for each part, applied to a bounded number of ages at once."""
        arrays = np.broadcast_arrays(*parts)
        flat = [each.reshape(len(each), -1) for each in arrays]
        size = max(_MOST_CELLS // self.structure.diagram.part.size, 1)
        steps = range(0, max(flat[0].shape[1], 1), size)
        found = np.concatenate(
            [function(*(a[:, at : at + size] for a in flat)) for at in steps], -1
        )
        return found.reshape(*found.shape[:-1], *arrays[0].shape[1:])

    def _chances(self, log_cumulative: FloatArray) -> tuple[FloatArray, FloatArray]:
        """At each node, ln of the chance that the system works, and that it does not.

        Each is a sum of positive terms, so both keep their digits in their own tail.
        """
        diagram = self.structure.diagram
        alive, dead = -np.exp(log_cumulative), log_one_minus_exp(log_cumulative)
        chances = np.full((2, diagram.part.size, log_cumulative.shape[1]), -np.inf)
        chances[0, WORKING] = chances[1, FAILED] = 0
        for nodes in diagram.layers:
            part, up, down = diagram.branches(nodes)
            chances[:, nodes] = np.logaddexp(
                alive[part] + chances[:, up], dead[part] + chances[:, down]
            )
        return chances[0], chances[1]

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        def at_root(logs: FloatArray) -> FloatArray:
            found, tame = np.empty((2, logs.shape[1])), _tame(logs)
            found[:, tame] = np.log(self._plainly(logs[:, tame])[:2])
            if not tame.all():
                found[:, ~tame] = [each[-1] for each in self._chances(logs[:, ~tame])]
            return log_minus_log(*found)

        return self._by_columns(at_root, self._each(lambda part: part.log_cumulative_hazard(t)))

    def _plainly(self, log_cumulative: FloatArray, hazard: FloatArray | None = None) -> FloatArray:
        """The reliability, its complement and the density. Without logarithms it is much faster."""
        diagram, cumulative = self.structure.diagram, np.exp(log_cumulative)
        alive, dead = np.exp(-cumulative), -np.expm1(-cumulative)
        values = np.zeros((2 + (hazard is not None), diagram.part.size, cumulative.shape[1]))
        values[0, WORKING] = values[1, FAILED] = 1
        for nodes in diagram.layers:
            part = diagram.part[nodes]
            up, down = values[:, diagram.if_working[nodes]], values[:, diagram.if_failed[nodes]]
            mixed = alive[part] * up + dead[part] * down
            if hazard is not None:
                vital = np.where(down[1] < 0.5, down[1] - up[1], up[0] - down[0]).clip(0)
                mixed[2] += (hazard * alive)[part] * vital
            values[:, nodes] = mixed
        return values[:, -1]

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        cumulative = self._each(lambda part: part.log_cumulative_hazard(t))
        hazards = self._each(lambda part: part.log_hazard(t))

        def at_root(logs: FloatArray, log_hazard: FloatArray) -> FloatArray:
            found = np.empty(logs.shape[1])
            shift = log_hazard.max(axis=0)
            tame = _tame(logs) & (log_hazard.min(axis=0) > shift - 30)
            rates = np.exp(log_hazard[:, tame] - shift[tame])
            works, _, density = self._plainly(logs[:, tame], rates)
            found[tame] = np.log(density / works) + shift[tame]
            if not tame.all():
                found[~tame] = self._hazard_at_root(logs[:, ~tame], log_hazard[:, ~tame])
            return found

        return self._by_columns(at_root, cumulative, hazards)

    def _log_hazard_at_start(self) -> FloatArray:
        """There a part's infinite hazard can meet a zero chance that it is vital."""
        return self._limit_at_start()

    def _hazard_at_root(self, log_cumulative: FloatArray, log_hazard: FloatArray) -> FloatArray:
        """A node's hazard mixes its two branches', and adds its part's where that is vital."""
        diagram, (works, fails) = self.structure.diagram, self._chances(log_cumulative)
        alive, dead = -np.exp(log_cumulative), log_one_minus_exp(log_cumulative)
        hazard = np.full_like(works, -np.inf)
        for nodes in diagram.layers:
            part, up, down = diagram.branches(nodes)
            odds = np.nan_to_num(
                (alive[part] + works[up]) - (dead[part] + works[down]),
                nan=np.inf,
                posinf=np.inf,
                neginf=-np.inf,
            )
            vital = np.where(
                fails[down] < -0.7,
                _log_difference(fails[down], fails[up]) - works[up],
                _log_difference(np.zeros(()), works[down] - works[up]),
            )
            with_it = np.logaddexp(hazard[up], _times(log_hazard[part], vital))
            hazard[nodes] = np.logaddexp(
                _times(-np.logaddexp(0, -odds), with_it),
                _times(-np.logaddexp(0, odds), hazard[down]),
            )
        unknown = np.isnan(log_cumulative + np.minimum(log_hazard, 0).clip(-1e300)).any(axis=0)
        return np.where(unknown, np.nan, hazard[-1])

    def _birnbaum(self, log_cumulative: FloatArray) -> FloatArray:
        diagram, (works, fails) = self.structure.diagram, self._chances(log_cumulative)
        alive, dead = np.exp(-np.exp(log_cumulative)), np.exp(log_one_minus_exp(log_cumulative))
        reached, found = np.zeros_like(works), np.zeros_like(log_cumulative)
        reached[-1] = 1
        for nodes in reversed(diagram.layers):
            part, up, down = diagram.branches(nodes)
            vital = np.where(
                fails[down] < -0.7,
                _log_difference(fails[down], fails[up]),
                _log_difference(works[up], works[down]),
            )
            here = reached[nodes]
            np.add.at(found, part, here * np.exp(vital))
            np.add.at(reached, up, here * alive[part])
            np.add.at(reached, down, here * dead[part])
        return found

    def _by_name(
        self, t: ArrayLike, function: Callable[[FloatArray], FloatArray]
    ) -> dict[str, Any]:
        times = as_times(t)
        logs = self._each(lambda part: part.log_cumulative_hazard(times.ravel()))
        found = self._by_columns(function, logs)
        return {
            name: shaped_like(each, times)
            for unit, each in zip(self.structure.units, found, strict=True)
            for name in names_in(unit)
        }

    @quiet
    def importance(self, t: ArrayLike) -> dict[str, Any]:
        """Birnbaum's importance, by name: the chance at t that the system hangs on that part.

        It is the slope of the system's reliability in the part's. A part in a standby gets the
        importance of that standby as a whole.
        """
        return self._by_name(t, self._birnbaum)

    @quiet
    def improvement(self, t: ArrayLike) -> dict[str, Any]:
        """By name, what the system's reliability at t gains if that part's hazard is halved."""

        def gains(logs: FloatArray) -> FloatArray:
            half = np.exp(logs) / 2
            return np.asarray(self._birnbaum(logs) * np.exp(-half) * -np.expm1(-half))

        found = self._by_name(t, gains)
        for unit, life in zip(self.structure.units, self._units, strict=True):
            if isinstance(unit, Spares):
                for name in names_in(unit):
                    gain = self._with_halved_hazard[name].survival(t) - life.survival(t)
                    found[name] = self.importance(t)[name] * gain.clip(0)
        return found


def system(structure: str | Structure, parts: Mapping[str, LifetimeLike]) -> System:
    """The life of a system of independent parts, exactly. A name that appears twice is one part.

    Parameters
    ----------
    structure : str or Structure
        Such as "series(pump, k_of_n(2, a, b, c), parallel(d, e))", with up to 24 parts. In
        k_of_n, k members must work. In standby(a, b), the spare b starts new when a fails.
    parts : mapping
        A lifetime or an estimate for each name. For bands, see `estimated_system`.

    Returns
    -------
    System
        A lifetime, with `.importance(t)`, `.improvement(t)` and `.signature`.

    Examples
    --------
    >>> from .families import Exponential
    >>> pair = system("parallel(a, b)", {"a": Exponential(1), "b": Exponential(2)})
    >>> print(pair.survival(1).round(4), pair.importance(1)["a"].round(4))
    0.4534 0.8647
    """
    parsed = structure if isinstance(structure, Structure) else parse_structure(structure)
    if not isinstance(parts, Mapping):
        raise InputError('parts must map each name to a lifetime, as in {"a": Weibull(2, 900)}.')
    if missing := [name for name in parsed.names if name not in parts]:
        raise InputError(
            f'The part "{missing[0]}" has no lifetime. Give it one, or check its name.'
        )
    return System(tuple(as_lifetime(parts[n], f'The part "{n}"') for n in parsed.names), parsed)
