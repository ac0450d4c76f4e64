from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import core
from tests.support import rescaled, typed

GLASS = core.load_dataset("glass_fiber").pooled()


def slow_ratio(times, alpha):
    """Section 4 of Kayid and Alanazi, line by line, in exact arithmetic."""
    distinct, points = sorted(set(times)), []
    for i, t in enumerate(distinct):
        if t > distinct[0] / alpha:
            k = min(range(i), key=lambda j: abs(distinct[j] - alpha * t))
            pairs = [(j, j + 1) for j in (i - 1, i, k - 1, k) if 0 <= j < len(distinct) - 1]
            window = max(distinct[b] - distinct[a] for a, b in pairs)
            near = [sum(abs(u - distinct[j]) <= window for u in times) for j in (i, k)]
            left = [1 + sum(u > distinct[j] for u in times) for j in (i, k)]
            points.append((float(t), near[0] / near[1] * left[1] / left[0]))
    return np.transpose(points)


@pytest.mark.parametrize("alpha", ["0.35", "0.5", "0.65"])
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_empirical_ratio_matches_a_slow_loop_on_glass_fiber(alpha, unit):
    time, ratio = slow_ratio([Fraction(str(t)) for t in GLASS.time], Fraction(alpha))
    ours = core.empirical_ratio(rescaled(GLASS, unit), float(alpha))
    assert_allclose([ours.time, ours.ratio], [time * unit, ratio])


def test_empirical_ratio_says_when_alpha_is_too_small():
    with pytest.raises(core.InputError, match="larger alpha"):
        core.empirical_ratio(GLASS, 0.2)


def test_total_time_on_test_matches_its_definition():
    times = np.sort(core.load_dataset("leukemia").pooled().time)
    expected = [np.minimum(times, t).sum() / times.sum() for t in times]
    curve = core.total_time_on_test(core.Sample(times))
    assert_allclose([curve.failed[1:], curve.scaled[1:]], [np.arange(1, 44) / 43, expected])


def test_a_censored_exponential_stays_on_the_diagonal():
    lives = core.Exponential(1).random_times(20_000)
    curve = core.total_time_on_test(core.Sample(np.minimum(lives, 0.7), lives <= 0.7))
    assert_allclose(curve.scaled, curve.failed, atol=0.02)


@pytest.mark.slow
def test_ratio_study_reproduces_the_papers_flat_error_and_ours_falls():
    law = core.Makeham(1, 2, 2)
    paper = [core.ratio_study(law, 0.5, n, 300).mse[1] for n in (50, 500)]
    ours = [core.ratio_study(law, 0.5, n, 25, estimator="spline").mse[1] for n in (50, 500, 5000)]
    assert paper == pytest.approx([0.56, 0.54], abs=0.2)
    assert ours[0] > ours[1] > ours[2]
    assert ours[1] < paper[1] / 10


def test_ratio_study_is_seeded_and_reports_progress():
    seen = []
    first = core.ratio_study(core.Weibull(2, 1), 0.5, 25, 10, seed=3, progress=seen.append)
    assert_allclose(first.truth, 2)
    assert_allclose(first.mse, core.ratio_study(core.Weibull(2, 1), 0.5, 25, 10, seed=3).mse)
    assert seen == pytest.approx(np.arange(1, 11) / 10)


def test_one_failure_is_too_few():
    with pytest.raises(core.InputError, match="at least 2"):
        core.empirical_ratio(typed("1 2+"), 0.5)
