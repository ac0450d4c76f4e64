"""Aging Lab's library: how does this thing age, and which design lasts better?

The names exported here are the public interface, and keep working from release to release.
The modules behind them may change.
"""

from .aging.bounds import mean_bounds
from .aging.characterisations import proportional_mean_model
from .aging.classes import classify
from .aging.functions import (
    aging_intensity,
    failure_rate_ratio,
    hazard_elasticity,
    mean_life,
    mean_residual_life,
    reversed_hazard,
)
from .aging.means import hazard_quantile, quantile_means, weighted_means
from .aging.orders import compare_models
from .aging.systems import fewest_parts
from .checks import InputError
from .estimation.bands import band
from .estimation.fits.fitting import fit
from .estimation.kaplan_meier import kaplan_meier
from .estimation.kernel import kernel_hazard
from .estimation.limits import Interval
from .estimation.papers.empirical import empirical_ratio, total_time_on_test
from .estimation.papers.interval_estimates import (
    grouped_estimates,
    interval_estimates,
    interval_study,
)
from .estimation.papers.ratio_study import ratio_study
from .estimation.restricted_mean import restricted_mean
from .estimation.spline.hazard import spline_hazard
from .inference.aging_tests import aging_test
from .inference.comparison import compare_samples
from .inference.difference import restricted_mean_difference
from .inference.evidence import aging_evidence
from .inference.goodness import goodness_of_fit
from .inference.logrank import failures_needed, logrank
from .inference.ranking import rank_fits
from .models.combined import mixture, series
from .models.families import (
    AdditiveWeibull,
    Burr,
    Chen,
    Exponential,
    Gamma,
    Gompertz,
    InverseExponential,
    Kies,
    Loglogistic,
    Lognormal,
    Lomax,
    Makeham,
    Pareto,
    Uniform,
    Weibull,
)
from .models.formulas import from_formula, weight_from_formula
from .models.lifetime import Lifetime
from .models.order_statistics import order_statistic
from .models.scipy_adapter import from_scipy
from .models.transformed import Transformation, transformed
from .models.weighted import rao_weighted, weighted
from .models.weights import (
    exponential_weight,
    kies_weight,
    power_weight,
    saturating_weight,
    tilt_weight,
)
from .reading.choices import Ambiguity
from .reading.datasets import Dataset, load_dataset
from .reading.reader import read_frame, read_lifetimes
from .samples.sample import Sample

__all__ = [
    "AdditiveWeibull",
    "Ambiguity",
    "Burr",
    "Chen",
    "Dataset",
    "Exponential",
    "Gamma",
    "Gompertz",
    "InputError",
    "Interval",
    "InverseExponential",
    "Kies",
    "Lifetime",
    "Loglogistic",
    "Lognormal",
    "Lomax",
    "Makeham",
    "Pareto",
    "Sample",
    "Transformation",
    "Uniform",
    "Weibull",
    "aging_evidence",
    "aging_intensity",
    "aging_test",
    "band",
    "classify",
    "compare_models",
    "compare_samples",
    "empirical_ratio",
    "exponential_weight",
    "failure_rate_ratio",
    "failures_needed",
    "fewest_parts",
    "fit",
    "from_formula",
    "from_scipy",
    "goodness_of_fit",
    "grouped_estimates",
    "hazard_elasticity",
    "hazard_quantile",
    "interval_estimates",
    "interval_study",
    "kaplan_meier",
    "kernel_hazard",
    "kies_weight",
    "load_dataset",
    "logrank",
    "mean_bounds",
    "mean_life",
    "mean_residual_life",
    "mixture",
    "order_statistic",
    "power_weight",
    "proportional_mean_model",
    "quantile_means",
    "rank_fits",
    "rao_weighted",
    "ratio_study",
    "read_frame",
    "read_lifetimes",
    "restricted_mean",
    "restricted_mean_difference",
    "reversed_hazard",
    "saturating_weight",
    "series",
    "spline_hazard",
    "tilt_weight",
    "total_time_on_test",
    "transformed",
    "weight_from_formula",
    "weighted",
    "weighted_means",
]
