"""A system whose parts are estimated, with draws."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..caching import cached_property
from ..checks import FloatArray, InputError
from ..models.lifetime import Lifetime, LifetimeLike
from ..models.structures import Structure
from ..models.system import System, system
from ..samples.sample import Sample
from .estimate import Draws, Estimate

_STAND_INS = 100
_MOST_KEPT = 40


@dataclass(frozen=True, eq=False, repr=False)
class EstimatedSystem(Estimate):
    """A system with the uncertainty of its parts.

    Attributes
    ----------
    model : System
    estimates : dict
        By name, the parts that have draws.
    """

    model: System
    estimates: dict[str, Estimate]
    interval_method: ClassVar = "the system worked out for each draw of its parts' estimates"

    def __repr__(self) -> str:
        return f"<EstimatedSystem of {', '.join(self.model.structure.names)}>"

    @cached_property
    def sample(self) -> Sample:
        """A stand-in that marks the ages to judge it over.

        These are its own quantiles, censored where the first part's data end.
        """
        last = min(each.sample.informed_range[1] for each in self._leaves().values())
        failed = 1 - float(self.model.survival(last))
        lives = self.model.quantile(failed * (np.arange(_STAND_INS) + 0.5) / _STAND_INS)
        lasting = min(round(_STAND_INS * (1 - failed) / max(failed, 1e-6)), 10**6)
        lives = lives[lives > 0].clip(max=last)
        counts = np.append(np.ones(lives.size), max(lasting, int(lives.size == 0)))
        kept = counts > 0
        return Sample(
            np.append(lives, last)[kept],
            (np.arange(counts.size) < lives.size)[kept],
            count=counts[kept],
        )

    @cached_property
    def _built(self) -> dict[object, Lifetime]:
        """Batches of draws. A standby is costly, and each band asks for the same batches."""
        return {}

    def _leaves(self) -> dict[int, Estimate]:
        """Each estimate once, also from within parts that are systems."""
        found: dict[int, Estimate] = {}
        for each in self.estimates.values():
            found |= each._leaves() if isinstance(each, EstimatedSystem) else {id(each): each}
        return found

    def _with(self, models: dict[int, Lifetime]) -> Lifetime:
        parts = {
            name: each._with(models) if isinstance(each, EstimatedSystem) else models[id(each)]
            for name, each in self.estimates.items()
        }
        return system(self.model.structure, self.model.parts | parts)

    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        seed = count, repr(generator.bit_generator.state)
        drawn = {key: each.draw(count, generator) for key, each in self._leaves().items()}

        def build(rows: FloatArray) -> Lifetime:
            places = rows[..., 0].astype(np.intp)
            return self._with(
                {
                    key: (draws.many if places.ndim else draws.one)(draws.parameters[places])
                    for key, draws in drawn.items()
                }
            )

        def build_once(rows: FloatArray) -> Lifetime:
            key = seed, rows.tobytes()
            if (known := self._built.get(key)) is None:
                known = self._built[key] = build(rows)
            if len(self._built) > _MOST_KEPT:
                self._built.clear()
            return known

        many = build_once if self.model.structure.has_standby else build
        kept = np.prod([1 - draws.set_aside for draws in drawn.values()])
        return Draws(np.arange(count, dtype=float)[:, None], build, many, float(1 - kept))


def estimated_system(
    structure: str | Structure, parts: Mapping[str, LifetimeLike]
) -> EstimatedSystem:
    """As `system`, with limits and bands. Parts that are one estimate share its draws.

    Parameters
    ----------
    structure : str or Structure
        As for `system`.
    parts : mapping
        A lifetime or an estimate for each name. Different estimates are taken as independent.

    Returns
    -------
    EstimatedSystem
        An estimate, whose `.model` is the system.
    """
    model = system(structure, parts)
    own = {name: parts[name] for name in model.structure.names}
    estimates = {
        n: part for n, part in own.items() if isinstance(part, Estimate) and part.has_draws
    }
    if not estimates:
        raise InputError("No part is an estimate with draws, so there are no limits. Use system.")
    return EstimatedSystem(model, estimates)
