"""Constants and priors that a simulation would need thousands of samples to check."""

import itertools

import numpy as np
import pytest
from scipy import stats

import core


def mean_statistic(alternative, law, units, inspections):
    """Over all but the rarest ways in which the units can fall among the inspections."""
    edges = np.array([0, *inspections, np.inf])
    chances = -np.diff(np.append(law.survival(edges[:-1]), 0))
    heads = itertools.product(range(units + 1), repeat=len(inspections))
    ways = np.array([(*head, units - sum(head)) for head in heads if sum(head) <= units])
    total = weight = 0
    for counts, chance in zip(ways, stats.multinomial.pmf(ways, units, chances), strict=True):
        if chance > 1e-3 and np.count_nonzero(counts[:-1]) > 2 and counts[:-1].sum() >= 5:
            sample = core.Sample.from_intervals(edges[:-1], edges[1:], count=counts)
            total += chance * core.aging_test(sample, alternative).statistic
            weight += chance
    return total / weight


def test_the_trend_on_intervals_is_centred_under_a_constant_hazard():
    """Its correction is about 0.5 here."""
    assert abs(mean_statistic("IFR", core.Exponential(1), 10, [0.4, 1.1, 4])) < 0.45


def test_the_bend_on_intervals_is_centred_under_a_weibull():
    assert abs(mean_statistic("IFRR", core.Weibull(2, 1), 16, [0.4, 0.6, 0.8])) < 0.15


def test_narrow_intervals_give_the_trend_of_exact_times():
    lives = stats.expon.ppf(np.arange(1, 13) / 13)
    narrow = core.Sample.from_intervals(0.999 * lives, lives)
    exact = core.aging_test(core.Sample(lives), "IFR").statistic
    assert core.aging_test(narrow, "IFR").statistic == pytest.approx(exact, abs=0.15)


def test_a_turn_pays_for_each_of_the_three_places_where_it_is_sought():
    steps = np.array([1, 2, 3, 9, 20, 40, 70, 90, 95, 60, 30, 18, 8, 4, 2, 1.0])
    lives = np.cumsum(steps / np.arange(16, 0, -1))

    def falling(part):
        """Under a constant hazard the inner totals are sorted uniforms."""
        return stats.irwinhall(part.size - 1).cdf(np.cumsum(part)[:-1].sum() / part.sum())

    best = min(max(falling(steps[:k]), 1 - falling(steps[k:])) for k in (4, 8, 12))
    assert core.aging_test(core.Sample(lives), "bathtub").pvalue == pytest.approx(3 * best)


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_a_lognormal_stress_fit_has_the_limits_of_least_squares(level):
    lives = {20: [900, 2100, 1300], 30: [240, 610], 40: [70, 190, 95]}
    x = np.log([stress for stress, own in lives.items() for _ in own])
    line = stats.linregress(x, np.log(np.concatenate(list(lives.values()))))
    groups = {stress: core.Sample(own) for stress, own in lives.items()}
    found = core.fit_stress(groups, "inverse_power", core.Lognormal).slope_interval(level=level)
    margin = stats.t.ppf((1 + level) / 2, x.size - 2) * line.stderr
    assert found.estimate == pytest.approx(line.slope, rel=1e-5)
    assert (found.upper - found.lower) / 2 == pytest.approx(margin, rel=0.03)


def test_bonferronis_bound():
    assert [core.Significance(2, p).among(4).pvalue for p in (0.01, 0.3)] == [0.04, 1]
