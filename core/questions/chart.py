"""The library's front door for pictures: any result as an Altair chart."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..aging.classes import Classification
from ..aging.maps.class_map import ClassMap
from ..analysis.calls import Call
from ..analysis.data_subject import group_of, groups_of
from ..analysis.estimators import SPLINE
from ..analysis.loaded import LoadedData
from ..analysis.pair import Pair
from ..analysis.subject import Subject
from ..charts import figures, quantities
from ..charts.designs import (
    adjusted_ranks,
    interaction_figure,
    standardised,
    survival_of,
    verdict_figure,
)
from ..charts.figures import Drawing
from ..charts.ranges import ranges
from ..charts.repairs import trend_figure
from ..checks import CannotTell, InputError, fraction
from ..estimation.estimate import Estimate
from ..estimation.limits import Interval, normal_quantile
from ..estimation.nonparametric.kaplan_meier import KaplanMeier
from ..estimation.parametric.result import Fit
from ..estimation.regression.result import Regression
from ..estimation.regression.stress import StressFit
from ..inference.aging.evidence import AgingEvidence
from ..inference.factors.adjusted import AdjustedComparison
from ..inference.factors.adjusted_ranking import AdjustedRanking
from ..inference.factors.findings import FactorFindings
from ..inference.factors.interactions import Interaction
from ..inference.fit.curve_or_fits import CurveOrFits
from ..inference.groups.comparison import Comparison
from ..inference.groups.many_groups import GroupRanking
from ..models.lifetime import Lifetime
from ..reading.datasets import Dataset
from ..samples.repairs import Repairs
from ..samples.sample import Sample
from ..wording.text import num
from .finding import Finding
from .front import Findings, loaded_from

if TYPE_CHECKING:
    import altair as alt

_QUANTITIES = {
    "survival": quantities.SURVIVAL,
    "hazard": quantities.HAZARD,
    "density": quantities.DENSITY,
    "intensity": quantities.INTENSITY,
    "elasticity": quantities.ELASTICITY,
}


def chart(
    result: Any, show: str | None = None, *, level: float = 0.95, unit: str = ""
) -> "alt.TopLevelMixin":
    """Draw a result as the app does. In a notebook the chart shows itself.

    Parameters
    ----------
    result : object
        A finding; data, as for `findings`; an estimate or a lifetime; a comparison or a ranking of
        groups; a regression, or the result of `weigh_factors`; or that of `classify` or
        `aging_evidence`, for a picture of the classes; or a map from `class_map`.
    show : str, optional
        For data, an estimate or a lifetime: "survival", "hazard", "density", "intensity" or
        "elasticity". Data and a survival curve show survival, and all else the hazard.
    level : float
        The confidence level of bands, for a result that has none of its own.
    unit : str
        The unit of time for the axes, if the result does not know it.

    Returns
    -------
    altair.Chart
        Save it with `.save("a.svg")`, or change it with `.properties(title=..., width=...)`.
    """
    from ..charts.drawing import as_altair  # Altair takes a second to load.

    if show not in (None, *_QUANTITIES):
        raise InputError(f"show must be one of {', '.join(_QUANTITIES)}, not {show!r}.")
    subject = Subject("", SPLINE.build, unit=unit, level=fraction("level", level))
    if isinstance(result, Findings):
        result = result[0]
    drawing = _of_verdict(result, subject)
    if drawing is not None and show:
        raise InputError(f"A {type(result).__name__} has only one chart. Leave out show.")
    return as_altair(drawing or _of_lifetime(result, show, subject))


def _of_verdict(result: Any, subject: Subject) -> Drawing | None:
    from ..charts.class_diagram import aging_map
    from ..charts.forest import effects_forest, regression_forest
    from ..charts.parameter_map import parameter_map

    match result:
        case Finding():
            if result.picture is None:
                raise CannotTell(f"This finding has no picture. {result.text}")
            return result.picture
        case Comparison() if result.samples:
            samples = dict(zip(("First", "Second"), result.samples, strict=True))
            return verdict_figure(_pair(samples, replace(subject, level=result.level)))
        case AdjustedComparison():
            samples = dict.fromkeys((result.reference, result.other), result.regression.sample)
            return standardised(_pair(samples, subject), result)
        case GroupRanking():
            rows = [(name, _with_limits(mean, result.level)) for name, mean in result.means.items()]
            return ranges(f"Mean life up to {num(result.horizon)}", subject.terms.time_title, rows)
        case AdjustedRanking():
            return adjusted_ranks(result, str)
        case Interaction():
            return interaction_figure(result)
        case FactorFindings():
            return effects_forest(result)
        case Regression():
            return regression_forest(result, subject.level)
        case StressFit():
            return regression_forest(result.regression, subject.level)
        case ClassMap():
            return parameter_map(result)
        case Classification() | AgingEvidence():
            return aging_map(result)
    return None


def _with_limits(mean: Any, level: float) -> Interval:
    margin = normal_quantile(level) * mean.standard_error
    return Interval(mean.estimate, mean.estimate - margin, mean.estimate + margin, level=level)


def _pair(samples: dict[str, Sample], subject: Subject) -> Pair:
    loaded = LoadedData.of(Dataset(samples, subject.unit, ""))
    first, second = (group_of(subject, loaded, code) for code in loaded.groups)
    return Pair((first, second))


def _of_lifetime(result: Any, show: str | None, subject: Subject) -> Drawing:
    if isinstance(result, KaplanMeier | CurveOrFits):
        result = result.sample
    if isinstance(result, Estimate | Lifetime):
        sample = getattr(result, "sample", None)
        ages = sample.informed_range if isinstance(sample, Sample) else None
        if isinstance(result, Fit) and ages and result.sample.factor_rows:
            ages = None  # A regression's life at chosen factors may lie far from the data.
        own = replace(subject, build=Call(lambda: result), ages=ages)
        return _QUANTITIES[show or "hazard"].figure(own)
    if type(result).__module__.startswith(__name__.rsplit(".", 2)[0] + ".") and not isinstance(
        result, Dataset | Sample | Repairs
    ):
        raise InputError(
            f"There is no chart of a {type(result).__name__}. Give a finding, data, an estimate, a "
            "comparison of lives, a regression or a classification."
        )
    loaded = loaded_from(result)
    loaded = replace(
        loaded, dataset=replace(loaded.dataset, unit=subject.unit or loaded.dataset.unit)
    )
    everyone = group_of(subject, loaded, "all")
    if show is None and loaded.first_failures:
        return trend_figure(everyone, loaded.fleet("all"), None)
    groups = groups_of(everyone)
    if show in (None, "survival"):
        return survival_of(everyone, [each.label for each in groups])
    if len(groups) > len(figures.SERIES):
        raise InputError(f"Only {len(figures.SERIES)} groups can be told apart. Choose some.")
    quantity = _QUANTITIES[str(show)]
    styles = figures.SERIES if len(groups) > 1 else [quantity.style]
    curves = [quantity.curve(g, g.label, style) for g, style in zip(groups, styles, strict=False)]
    return quantity.figure(everyone, curves)
