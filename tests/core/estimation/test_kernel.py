import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import core
from tests.support import REFERENCE, expanded, typed

SAMPLES = {
    "leukemia": core.load_dataset("leukemia").pooled(),
    "glass": core.load_dataset("glass_fiber").pooled(),
    "ovarian": core.Sample(*pd.read_csv(REFERENCE / "kernel" / "ovarian.csv").to_numpy().T),
}


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(
    ("method", "tolerance"), [("fixed", 1e-8), ("global", 1e-8), ("local", 0.03)]
)
def test_matches_muhaz(name, method, tolerance):
    curve = pd.read_csv(REFERENCE / "kernel" / f"{name}_{method}.csv", dtype=str).map(float)
    bandwidth = curve.bandwidth[0] if method == "fixed" else method
    estimate = core.kernel_hazard(SAMPLES[name], bandwidth, points=len(curve))
    assert estimate.support == (0, curve.time.iloc[-1])
    assert_allclose(
        estimate.hazard(curve.time), curve.hazard, rtol=0, atol=tolerance * curve.hazard.max()
    )


def test_hazard_at_the_origin_is_not_halved():
    sample = core.Sample(-np.log(1 - (np.arange(200) + 0.5) / 200))
    assert core.kernel_hazard(sample).hazard(0) == pytest.approx(1, abs=0.1)


def test_the_end_is_adjustable_and_nothing_is_claimed_beyond_it():
    estimate = core.kernel_hazard(SAMPLES["leukemia"], end=2000)
    assert estimate.support == (0, 2000)
    assert np.isnan(
        [estimate.hazard(2001), estimate.survival(2001), estimate.quantile(0.999)]
    ).all()
    assert estimate.cumulative_hazard(2000) == pytest.approx(
        np.trapezoid(estimate.values, estimate.times)
    )


def test_fewer_than_ten_units_run_to_the_last_time():
    assert core.kernel_hazard(typed("2 3 5+ 8 13")).support == (0, 13)


def test_a_stretch_clipped_to_zero_sends_two_means_to_zero():
    means = core.weighted_means(core.kernel_hazard(SAMPLES["glass"]), 1.5)
    assert means.arithmetic > means.geometric == means.harmonic == 0


def test_counts_are_repeated_rows():
    sample = typed("2 5 5+ 8 9 14+", count=[3, 2, 4, 5, 1, 9])
    assert_allclose(core.kernel_hazard(sample).values, core.kernel_hazard(expanded(sample)).values)


@pytest.mark.parametrize(
    ("sample", "options", "words"),
    [
        (typed("1+ 2+"), {}, "no failure"),
        (typed("2 3", entry=[0, 1]), {}, "delayed entry"),
        (typed("2 3"), {"bandwidth": "wide"}, "bandwidth"),
        (typed("2 3"), {"bandwidth": -1}, "bandwidth"),
    ],
)
def test_says_where_it_cannot_apply(sample, options, words):
    with pytest.raises(core.InputError, match=words):
        core.kernel_hazard(sample, **options)
