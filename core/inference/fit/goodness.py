"""Whether the data contradict a family."""

from collections.abc import Mapping

import numpy as np

from ...checks import CannotTell, random_generator
from ...estimation.parametric.fitting import fit
from ...estimation.parametric.result import Fit
from ...estimation.significance import Significance
from ...models.family import Family
from ...samples.sample import Sample
from ..rounding import agreed, as_recorded
from .anderson_darling import anderson_darling, on_one_schedule
from .interval_goodness import interval_test


def goodness_of_fit(
    sample: Sample, family: type[Family], *, seed: int = 0, fixed: Mapping[str, float] | None = None
) -> Significance:
    """Test whether a family fits a sample.

    This is Anderson and Darling's test, with a p-value that allows for the fitted parameters and
    for any censoring. A small p-value says that no member of the family fits. A large one
    proves nothing.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    family : type
        A subclass of `Family`, such as `Weibull`.
    seed : int
        Of the random draws.
    fixed : mapping, optional
        Parameters with known values, by name.

    Returns
    -------
    Significance

    Examples
    --------
    >>> from ...models.families import Makeham
    >>> from ...reading.preloaded import load_dataset
    >>> goodness_of_fit(load_dataset("aarset").pooled(), Makeham).pvalue < 0.01
    True
    """
    return check_as_recorded(fit(sample, family, fixed=fixed), seed)


def check_as_recorded(fitted: Fit, seed: int = 0) -> Significance:
    """Test a plain family. Times on a grid must contradict it however they were rounded."""
    samples = as_recorded(fitted.sample)
    if samples[0] is fitted.sample:
        return check_fit(fitted, seed)
    family, fixed = type(fitted.model), dict(fitted.surface.fixed)
    return agreed(check_fit(fit(each, family, fixed=fixed), seed) for each in samples)


def check_fit(fitted: Fit, seed: int = 0) -> Significance:
    """Test a fit against the sample that it was fitted to."""
    sample, generator = fitted.sample, random_generator(seed)
    sample.require_failures(3, "The test of fit")
    if sample.exact and np.count_nonzero(sample.table.failures) < 2:
        raise CannotTell("The test of fit needs failures at two or more different times.")
    at_zero = sample.event & (sample.time == 0)
    if at_zero.any():
        # Log time has no place for 0, but any time before all others serves as well.
        early = sample.time[sample.time > 0].min() / 100
        times = np.where(at_zero, early, [sample.lower, sample.upper])
        sample = Sample.from_intervals(*times, entry=sample.entry, count=sample.count)
    if sample.exact or on_one_schedule(sample):
        return anderson_darling(fitted, sample, generator)
    return interval_test(fitted, sample, generator)
