"""Aging Lab's library: how a thing ages, and which design lasts better.

The names exported here are the public interface, and keep working from release to release.
The modules behind them may change.
"""

from .aging.bounds import mean_bounds, star_form
from .aging.characterisations import (
    proportional_mean_model,
    proportional_power,
    proportional_quantile_model,
)
from .aging.classes import Classification, classify, implications
from .aging.counterexamples.operations import OPERATIONS, Operation
from .aging.counterexamples.search import Counterexample, find_counterexample
from .aging.functions import (
    aging_intensity,
    areas_under,
    failure_rate_ratio,
    hazard_elasticity,
    mean_inactivity_time,
    mean_life,
    mean_residual_life,
    reversed_hazard,
)
from .aging.maps.class_map import ClassMap, class_map
from .aging.means import Means, hazard_quantile, quantile_means, weighted_mean, weighted_means
from .aging.orders import Order, compare_models, survival_order
from .aging.systems import fewest_parts, lemma_curve, system_reliability
from .checks import CannotTell, InputError
from .decisions.break_even import BreakEven, replacement_break_even
from .decisions.burn_in import BurnIn, after_burn_in, best_burn_in
from .decisions.demonstration import Demonstration, plan_demonstration
from .decisions.forecast import Forecast, forecast_failures
from .decisions.overhaul import Overhaul, best_overhaul, forecast_repairs
from .decisions.replacement import Replacement, best_replacement, replacement_cost_rate
from .estimation.bands import Band, band, quantile_band
from .estimation.batches import BatchScatter, batch_scatter
from .estimation.estimate import Estimate
from .estimation.limits import Interval, Ratio
from .estimation.nonparametric.kaplan_meier import KaplanMeier, kaplan_meier, plotting_positions
from .estimation.nonparametric.kernel import kernel_hazard
from .estimation.nonparametric.restricted_mean import restricted_mean
from .estimation.papers.empirical import empirical_ratio, total_time_on_test
from .estimation.papers.interval_estimates import (
    IntervalEstimates,
    IntervalStudy,
    grouped_estimates,
    interval_estimates,
    interval_study,
)
from .estimation.papers.ratio_study import RatioStudy, ratio_study
from .estimation.parametric.fitting import fit
from .estimation.parametric.rank_regression import RankRegression, rank_regression
from .estimation.parametric.result import Fit
from .estimation.parametric.wrapped.mixture import fit_mixture
from .estimation.parametric.wrapped.result import MixtureFit
from .estimation.regression.aft import AftFit, fit_aft
from .estimation.regression.cox import CoxFit, fit_cox
from .estimation.regression.result import Regression
from .estimation.regression.stress import StressFit, fit_stress
from .estimation.repairs.between_failures import mean_time_between
from .estimation.repairs.mean_cumulative import MeanCumulative, mean_cumulative
from .estimation.repairs.power_law import PowerLaw, fit_power_law
from .estimation.repairs.smooth_rate import SmoothRate, rate_of_repair, smooth_rate
from .estimation.significance import Significance
from .estimation.spline.hazard import spline_hazard
from .estimation.system import EstimatedSystem, estimated_system
from .inference.aging.aging_size import AgeRatio, HazardTrend, hazard_trend
from .inference.aging.aging_tests import aging_test
from .inference.aging.evidence import AgingEvidence, aging_evidence
from .inference.factors.adjusted import AdjustedComparison, compare_adjusted
from .inference.factors.adjusted_ranking import AdjustedRanking, rank_adjusted
from .inference.factors.choice import FactorChoice, choose_factors
from .inference.factors.findings import Effect, FactorFindings, weigh_factors
from .inference.factors.interactions import Interaction, find_interaction
from .inference.fit.curve_or_fits import CurveOrFits, curve_or_fits
from .inference.fit.goodness import goodness_of_fit
from .inference.fit.populations import Populations, two_populations
from .inference.fit.ranking import Ranking, rank_fits
from .inference.fit.region import ConfidenceRegion, confidence_region
from .inference.fit.statistics import FitStatistics, fit_statistics
from .inference.fit.stress_checks import StressChecks, check_stress
from .inference.groups.comparison import Comparison, compare_samples
from .inference.groups.competing_risks import cumulative_incidence, incidence_limits, remove_mode
from .inference.groups.difference import restricted_mean_difference
from .inference.groups.logrank import failures_needed, logrank
from .inference.groups.many_groups import GroupRanking, rank_groups
from .inference.repairs.fleets import FleetComparison, compare_repairs, repairs_by_system
from .inference.repairs.trend import repair_trend
from .inference.rounding import agreed
from .models.combined import mixture, series
from .models.families import (
    FITTED_FAMILIES,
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
from .models.family import Bounds, Family
from .models.formulas import from_formula, weight_from_formula
from .models.grids import typical_time, viewing_range
from .models.lifetime import Lifetime
from .models.location_scale import Normal, SmallestExtremeValue
from .models.order_statistics import order_statistic
from .models.records import record
from .models.scipy_adapter import from_scipy
from .models.standby import standby
from .models.structures import Structure, parse_structure
from .models.system import System, system
from .models.transformed import (
    Transformation,
    log_transformation,
    power_transformation,
    transformed,
)
from .models.typed_family import family_from_formula, parameters_in
from .models.weighted import (
    kies_weighted_form,
    proportional_hazards,
    rao_weighted,
    size_biased_form,
    weighted,
)
from .models.weights import (
    Weight,
    exponential_weight,
    kies_weight,
    power_weight,
    saturating_weight,
    tilt_weight,
)
from .numerics.budget import TooMuchWork, time_limit, work_limit
from .questions.chart import chart
from .questions.finding import Finding
from .questions.front import Findings, findings
from .reading.choices import LIMITS, Ambiguity, Concern, Reading
from .reading.datasets import Dataset
from .reading.like import read_like
from .reading.options import READER_OPTIONS
from .reading.preloaded import load_dataset
from .reading.reader import read_frame, read_lifetimes
from .reading.saved import SavedStudy
from .reading.stresses import Stress
from .samples.repairs import Repairs
from .samples.sample import Sample
from .samples.simulation import draw_sample

__all__ = [
    "FITTED_FAMILIES",
    "LIMITS",
    "OPERATIONS",
    "READER_OPTIONS",
    "AdditiveWeibull",
    "AdjustedComparison",
    "AdjustedRanking",
    "AftFit",
    "AgeRatio",
    "AgingEvidence",
    "Ambiguity",
    "Band",
    "BatchScatter",
    "Bounds",
    "BreakEven",
    "BurnIn",
    "Burr",
    "CannotTell",
    "Chen",
    "ClassMap",
    "Classification",
    "Comparison",
    "Concern",
    "ConfidenceRegion",
    "Counterexample",
    "CoxFit",
    "CurveOrFits",
    "Dataset",
    "Demonstration",
    "Effect",
    "Estimate",
    "EstimatedSystem",
    "Exponential",
    "FactorChoice",
    "FactorFindings",
    "Family",
    "Finding",
    "Findings",
    "Fit",
    "FitStatistics",
    "FleetComparison",
    "Forecast",
    "Gamma",
    "Gompertz",
    "GroupRanking",
    "HazardTrend",
    "InputError",
    "Interaction",
    "Interval",
    "IntervalEstimates",
    "IntervalStudy",
    "InverseExponential",
    "KaplanMeier",
    "Kies",
    "Lifetime",
    "Loglogistic",
    "Lognormal",
    "Lomax",
    "Makeham",
    "MeanCumulative",
    "Means",
    "MixtureFit",
    "Normal",
    "Operation",
    "Order",
    "Overhaul",
    "Pareto",
    "Populations",
    "PowerLaw",
    "RankRegression",
    "Ranking",
    "Ratio",
    "RatioStudy",
    "Reading",
    "Regression",
    "Repairs",
    "Replacement",
    "Sample",
    "SavedStudy",
    "Significance",
    "SmallestExtremeValue",
    "SmoothRate",
    "Stress",
    "StressChecks",
    "StressFit",
    "Structure",
    "System",
    "TooMuchWork",
    "Transformation",
    "Uniform",
    "Weibull",
    "Weight",
    "after_burn_in",
    "aging_evidence",
    "aging_intensity",
    "aging_test",
    "agreed",
    "areas_under",
    "band",
    "batch_scatter",
    "best_burn_in",
    "best_overhaul",
    "best_replacement",
    "chart",
    "check_stress",
    "choose_factors",
    "class_map",
    "classify",
    "compare_adjusted",
    "compare_models",
    "compare_repairs",
    "compare_samples",
    "confidence_region",
    "cumulative_incidence",
    "curve_or_fits",
    "draw_sample",
    "empirical_ratio",
    "estimated_system",
    "exponential_weight",
    "failure_rate_ratio",
    "failures_needed",
    "family_from_formula",
    "fewest_parts",
    "find_counterexample",
    "find_interaction",
    "findings",
    "fit",
    "fit_aft",
    "fit_cox",
    "fit_mixture",
    "fit_power_law",
    "fit_statistics",
    "fit_stress",
    "forecast_failures",
    "forecast_repairs",
    "from_formula",
    "from_scipy",
    "goodness_of_fit",
    "grouped_estimates",
    "hazard_elasticity",
    "hazard_quantile",
    "hazard_trend",
    "implications",
    "incidence_limits",
    "interval_estimates",
    "interval_study",
    "kaplan_meier",
    "kernel_hazard",
    "kies_weight",
    "kies_weighted_form",
    "lemma_curve",
    "load_dataset",
    "log_transformation",
    "logrank",
    "mean_bounds",
    "mean_cumulative",
    "mean_inactivity_time",
    "mean_life",
    "mean_residual_life",
    "mean_time_between",
    "mixture",
    "order_statistic",
    "parameters_in",
    "parse_structure",
    "plan_demonstration",
    "plotting_positions",
    "power_transformation",
    "power_weight",
    "proportional_hazards",
    "proportional_mean_model",
    "proportional_power",
    "proportional_quantile_model",
    "quantile_band",
    "quantile_means",
    "rank_adjusted",
    "rank_fits",
    "rank_groups",
    "rank_regression",
    "rao_weighted",
    "rate_of_repair",
    "ratio_study",
    "read_frame",
    "read_lifetimes",
    "read_like",
    "record",
    "remove_mode",
    "repair_trend",
    "repairs_by_system",
    "replacement_break_even",
    "replacement_cost_rate",
    "restricted_mean",
    "restricted_mean_difference",
    "reversed_hazard",
    "saturating_weight",
    "series",
    "size_biased_form",
    "smooth_rate",
    "spline_hazard",
    "standby",
    "star_form",
    "survival_order",
    "system",
    "system_reliability",
    "tilt_weight",
    "time_limit",
    "total_time_on_test",
    "transformed",
    "two_populations",
    "typical_time",
    "viewing_range",
    "weigh_factors",
    "weight_from_formula",
    "weighted",
    "weighted_mean",
    "weighted_means",
    "work_limit",
]
