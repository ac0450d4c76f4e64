"""A system whose parts are estimated, with draws."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..checks import FloatArray, InputError
from ..models.lifetime import Lifetime, LifetimeLike
from ..models.structures import Structure
from ..models.system import System, system
from ..samples.sample import Sample
from .estimate import Draws, Estimate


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

    @property
    def sample(self) -> Sample:
        """That of the part whose data end first."""
        return min((e.sample for e in self.estimates.values()), key=lambda s: s.informed_range[1])

    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        distinct = {id(estimate): estimate for estimate in self.estimates.values()}
        drawn = {key: estimate.draw(count, generator) for key, estimate in distinct.items()}

        def build(rows: FloatArray) -> Lifetime:
            places = rows[..., 0].astype(np.intp)
            models = {
                key: (draws.many if places.ndim else draws.one)(draws.parameters[places])
                for key, draws in drawn.items()
            }
            parts = {name: models[id(estimate)] for name, estimate in self.estimates.items()}
            return system(self.model.structure, self.model.parts | parts)

        kept = np.prod([1 - draws.set_aside for draws in drawn.values()])
        return Draws(np.arange(count, dtype=float)[:, None], build, build, float(1 - kept))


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
