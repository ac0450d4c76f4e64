"""A sample drawn from a known law, as a test would see it."""

import numpy as np

from ..checks import CannotTell, InputError, non_negative, random_generator, whole
from ..models.lifetime import LifetimeLike, working_at_start
from ..numerics.logs import quiet
from .sample import Sample

CENSORINGS = ("random", "stopped")


@quiet
def draw_sample(
    model: LifetimeLike,
    size: int,
    *,
    censored: float = 0.0,
    censoring: str = "random",
    seed: int = 0,
) -> Sample:
    """Simulate a life test.

    With one seed, a larger sample has the smaller one's units first, and more censoring only hides
    the same lives. Random censoring is Koziol and Green's (1976): its hazard is a fixed multiple of
    the law's, so that any law loses the share asked for.

    Parameters
    ----------
    model : Lifetime or Estimate
        The law of the lives.
    size : int
        The number of units.
    censored : float
        The share that is censored on average, from 0 to under 1.
    censoring : str
        "random" for units that leave at any age, or "stopped" for a test that ends at one.
    seed : int
        Of the random draws.

    Returns
    -------
    Sample

    Examples
    --------
    >>> from ..models.families import Weibull
    >>> draw_sample(Weibull(2, 100), 20)
    <Sample of 20 units, 20 failed>
    """
    model, censored = working_at_start(model), non_negative("censored", censored)
    if censored >= 1:
        raise InputError(f"censored is a share, so it must be under 1, not {censored:g}.")
    if censoring not in CENSORINGS:
        raise InputError(f"censoring must be one of {', '.join(CENSORINGS)}, not {censoring!r}.")
    # Both are on the scale of the cumulative hazard, where every law is a unit exponential.
    lives, ends = -np.log1p(-random_generator(seed).random((whole("size", size), 2))).T
    ends = ends * np.divide(1 - censored, censored) if censoring == "random" else -np.log(censored)
    times = model.time_at_log_cumulative_hazard(np.log(np.minimum(lives, ends)))
    if not np.isfinite(times).all():
        raise CannotTell(
            "Some of these lives have no end that can be computed. Censor more of them in a test "
            "that is stopped, or choose a distribution with a lighter tail."
        )
    return Sample(times, lives <= ends)
