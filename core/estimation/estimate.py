"""What every estimate with a band shares: a model, and plausible alternatives to it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..checks import FloatArray
from ..models.lifetime import Lifetime


@dataclass(frozen=True, eq=False)
class Draws:
    parameters: FloatArray
    """One row for each draw."""
    one: Callable[[FloatArray], Lifetime]
    """From a row to its lifetime."""
    many: Callable[[FloatArray], Lifetime]
    """From several rows to one lifetime whose results have the draws on a leading axis."""
    set_aside: float = 0.0
    """The share of proposals that were no lifetime at all."""

    def __iter__(self) -> Iterator[Lifetime]:
        return map(self.one, self.parameters)

    def batches(self, size: int) -> Iterator[Lifetime]:
        for first in range(0, len(self.parameters), size):
            yield self.many(self.parameters[first : first + size])


class Estimate(ABC):
    if TYPE_CHECKING:  # A subclass may give it as a field or as a property.

        @property
        def model(self) -> Lifetime: ...

    @abstractmethod
    def draw(self, count: int, generator: np.random.Generator) -> Draws: ...

    def continued(self, least_elasticity: float) -> "Estimate":
        """With a hazard that falls no faster than this power of time past the data, if the
        estimate leaves that open. A family does not."""
        return self
