"""A hazard sampled on a grid, with the rounding noise that a verdict must stand clear of."""

from dataclasses import dataclass

import numpy as np

from ..checks import FloatArray
from ..models.lifetime import Lifetime
from ..numerics.logs import quiet
from ..numerics.trends import largest_fall

Witness = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Trace:
    """Values over time, each good to within its noise."""

    times: FloatArray
    values: FloatArray
    noise: FloatArray

    def against(self, direction: int, preferred: Witness = (0, np.inf)) -> Witness | None:
        """Two times that break a rise (1) or a fall (-1); in the preferred range if possible."""
        central = (self.times >= preferred[0]) & (self.times <= preferred[1])
        for chosen in (central, np.ones_like(central)):
            if found := largest_fall(direction * self.values[chosen], self.noise[chosen]):
                earlier, later = self.times[chosen][list(found)]
                return float(earlier), float(later)
        return None

    @property
    def direction(self) -> int | None:
        """1 if it rises, -1 if it falls, 0 if it is constant, None if it turns."""
        rising, falling = self.against(1) is None, self.against(-1) is None
        return rising - falling if rising or falling else None

    @quiet
    def slopes(self, axis: FloatArray) -> "Trace":
        """The secant slopes against an axis. They rise exactly if the values are convex in it."""
        steps = np.diff(axis)
        middle = np.sqrt(self.times[:-1]) * np.sqrt(self.times[1:])
        return Trace(
            middle, np.diff(self.values) / steps, (self.noise[:-1] + self.noise[1:]) / steps
        )


@quiet
def log_hazard_trace(model: Lifetime, times: FloatArray) -> Trace:
    """ln h. It is often a difference of terms as large as H, which sets its noise."""
    values = model.log_hazard(times)
    size = np.nan_to_num(np.abs(values), posinf=0) + np.minimum(model.cumulative_hazard(times), 1e3)
    return Trace(times, values, 1e-10 * (1 + size))
