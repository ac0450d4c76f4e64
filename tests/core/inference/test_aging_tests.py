import numpy as np
import pytest
from scipy import stats

import core
from benchmarks.size_and_power import rejections
from core.inference.aging.evidence import aging_evidence
from core.inference.aging.weibull_score import POWER
from tests.support import expanded, left_truncated, rescaled, typed


def test_total_time_on_test_matches_a_hand_calculation():
    # Time on test is 4, 10 and 16 at the failures, and two uniforms sum below s with chance s² / 2.
    result = core.aging_test(typed("1 3 4+ 8"), "DFR")
    assert result.pvalue == pytest.approx((14 / 16) ** 2 / 2)
    assert result.statistic == pytest.approx((14 / 16 - 1) * 6**0.5)


def test_score_statistic_matches_a_regression_on_a_fine_grid():
    sample = left_truncated(core.Gompertz(0.3, 1), 80, seed=1)
    model = core.fit(sample, core.Weibull).model
    t = (np.arange(200_000) + 0.5) * sample.last_time / 200_000
    at_risk = np.searchsorted(np.sort(sample.entry), t) - np.searchsorted(np.sort(sample.time), t)
    mass, added = at_risk * model.hazard(t) * (t[1] - t[0]), model.cumulative_hazard(t) ** POWER
    residual = added - np.polyval(np.polyfit(np.log(t), added, 1, w=np.sqrt(mass)), np.log(t))
    score = (model.cumulative_hazard(sample.time[sample.event]) ** POWER).sum() - mass @ added
    assert core.aging_test(sample, "IFRR").statistic == pytest.approx(
        score / np.sqrt(mass @ residual**2), abs=2e-3
    )


@pytest.mark.parametrize(
    ("case", "count"),
    [
        (("IFR", core.Exponential(1), 25, 0.3), 600),
        (("IFRR", core.Weibull(1.7, 1), 25, 0.3), 300),
        (("IFRR", core.Weibull(0.6, 1), 1000, 0.9), 300),
    ],
)
@pytest.mark.slow
def test_small_size_study(case, count):
    for rate in rejections(case, count):
        assert stats.binomtest(round(rate * count), count, 0.05).pvalue > 0.003


@pytest.mark.parametrize(
    ("case", "side", "least"),
    [
        (("IFR", core.Weibull(1.5, 1), 50, 0), 0, 0.9),
        (("IFRR", core.Gompertz(0.25, 1), 100, 0), 0, 0.85),
        (("IFRR", core.Loglogistic(3, 1), 100, 0), 1, 0.9),
    ],
)
@pytest.mark.slow
def test_small_power_study(case, side, least):
    assert rejections(case, 100)[side] >= least


def test_rounding_up_does_not_look_like_aging():
    sample = core.Sample(np.ceil(core.Exponential(0.5).random_times(2000)))
    assert 0.05 < core.aging_test(sample, "IFR").pvalue < 0.95


@pytest.mark.parametrize("name", ["IFR", "DFRR", "bathtub"])
def test_units_and_counts_change_no_pvalue(name):
    sample = typed("2 5 5+ 8 9 14 20+", count=[3, 2, 4, 5, 1, 2, 3])
    expected = core.aging_test(sample, name).pvalue
    for other in (rescaled(sample, 1e-9), rescaled(sample, 1e9), expanded(sample)):
        assert core.aging_test(other, name).pvalue == pytest.approx(expected)


@pytest.mark.parametrize(
    ("sample", "trend", "relative"),
    [
        (core.load_dataset("aarset").pooled(), "bathtub", "IFRR"),
        (core.load_dataset("glass_fiber").pooled(), "IFR", None),
        (core.load_dataset("genfan").pooled(), None, None),
        (core.Sample(core.Lognormal(0, 1).random_times(500)), "hump", "DFRR"),
    ],
)
def test_evidence_names_the_pattern(sample, trend, relative):
    evidence = aging_evidence(sample)
    assert (evidence.trend, evidence.relative) == (trend, relative)


def test_a_bathtub_contradicts_both_monotone_classes_and_a_tiny_sample_is_explained():
    evidence = aging_evidence(core.load_dataset("aarset").pooled())
    assert evidence.status("IFR") == evidence.status("DFR") == "contradicted"
    assert "at least 5" in aging_evidence(typed("1 2 3")).skipped["IFRR"]
