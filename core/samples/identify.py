"""What inspections can and cannot identify."""

import numpy as np

from ..checks import CannotTell
from .risk_table import TIE_TOLERANCE, tally
from .sample import Sample


def _looks(sample: Sample, most: int) -> int:
    """The number of different ages at which some unit was seen, counted as far as `most`."""
    used = sample.count > 0
    ends = np.append(sample.lower[used & (sample.lower > sample.entry)], sample.time[used])
    if np.unique(ends[-100:].astype(np.float32)).size > 2 * most:
        return most
    return min(tally(ends)[0].size, most)


def require_rate(sample: Sample, method: str) -> None:
    """Even a constant hazard needs some unit that was seen working."""
    if not sample.exact and not ((sample.lower > sample.entry) & (sample.count > 0)).any():
        raise CannotTell(
            f"{method} cannot be made: every unit had failed before its first inspection, so the "
            "data cannot tell how short the lives were. Inspect earlier."
        )


def require_shape(sample: Sample, method: str, looks: int = 2) -> None:
    """A changing hazard needs inspections at several ages, and lives that are seen to differ."""
    if sample.exact:
        return
    require_rate(sample, method)
    found = _looks(sample, looks)
    if found == 1 and np.ptp(sample.entry[sample.count > 0]) == 0:
        raise CannotTell(
            f"{method} cannot be made: every unit was inspected at one time, {sample.last_time:g}. "
            "That gives the share failed by then, but cannot tell how the hazard changes. Inspect "
            "at several ages, or use the exponential fit."
        )
    if 1 < found < looks:
        raise CannotTell(
            f"{method} needs inspections at {looks} or more different ages, and these data have "
            f"{found}. Inspect more often."
        )
    used = sample.count > 0
    if found > 1 and sample.lower[used].max() <= sample.upper[used].min() * (1 + TIE_TOLERANCE):
        raise CannotTell(
            f"{method} cannot be made: no unit is known to outlast another's failure, so all "
            "could have one and the same life. Inspect more often, or use the exponential fit."
        )
