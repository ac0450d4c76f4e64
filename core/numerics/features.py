"""Finding a function's narrow features, which an adaptive quadrature can step over unseen."""

import numpy as np

from ..checks import FloatArray
from .logs import quiet

STEP = 5e-5
"""The spacing of the scan in log time. A feature twice as wide as this is found."""
_STRIDES = (512, 64, 8, 1)
_STRIDES_IN_PANEL = 16
# A fourth difference of the logarithm that no smooth stretch reaches at these strides.
_ROUGH = 1e-4
_MOST_BREAKS = 1500


def dense_times(first: float, last: float) -> FloatArray:
    return np.asarray(np.exp(np.arange(np.log(first), np.log(last), STEP)))


@quiet
def feature_breaks(times: FloatArray, logs: FloatArray) -> tuple[float, ...]:
    """From a function's logarithm at `dense_times`: edges of panels, narrow where it is rough.

    Any stretch between two of them has nodes close enough to see what lies in it. A function that
    is rough throughout gets them at its earliest times, and its roughness shows by itself later.
    """
    logs, places = np.nan_to_num(logs, nan=0, posinf=700, neginf=-700).clip(-700, 700), []
    for stride in _STRIDES:
        values = logs[::stride]
        if values.size < 5:
            continue
        # Allowing for steepness keeps exp(t) and its like from counting as rough.
        rough = np.flatnonzero(np.abs(np.diff(values, 4)) > _ROUGH)
        rise = np.abs(values[rough + 4] - values[rough])
        rough = rough[np.abs(np.diff(values, 4)[rough]) > _ROUGH * (1 + rise)]
        panels = np.unique(np.append(rough, rough + 4) // _STRIDES_IN_PANEL)
        places += [(panels + side) * _STRIDES_IN_PANEL * stride for side in (0, 1)]
    chosen = np.unique(np.concatenate([np.empty(0, np.intp), *places]))[:_MOST_BREAKS]
    return tuple(times[chosen.clip(max=times.size - 1)].tolist())
