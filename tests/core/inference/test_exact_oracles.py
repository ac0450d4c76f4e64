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


def exponential_scores(size, mean):
    return mean * stats.expon.ppf((np.arange(size) + 0.5) / size)


def test_four_groups_pay_for_three_pairs_at_most_and_the_widest_gap_for_all_six():
    means = {"a": 9.0, "b": 3.5, "c": 2.2, "d": 1.0}
    groups = {name: core.Sample(exponential_scores(30, mean)) for name, mean in means.items()}
    ranking = core.rank_groups(groups)
    gaps = sorted(ranking.gaps, key=lambda gap: gap.pvalue_alone)
    expected = [gap.pvalue_alone * n for gap, n in zip(gaps, [3, 3, 3, 3, 2, 1], strict=True)]
    expected = np.maximum(np.maximum.accumulate(expected), ranking.pvalue)
    assert [gap.pvalue for gap in gaps] == pytest.approx(expected, rel=1e-9)
    pair = core.restricted_mean_difference(
        groups["a"], groups["d"], ranking.horizon, level=1 - 0.05 / 6
    )
    assert ranking.widest_gap.lower == pytest.approx(pair.lower)


def test_no_gap_is_surer_than_that_the_groups_differ_at_all():
    means = {"a": 1.8, "b": 1.35, "c": 1.0}
    ranking = core.rank_groups(
        {n: core.Sample(exponential_scores(28, m)) for n, m in means.items()}
    )
    assert min(gap.pvalue_alone for gap in ranking.gaps) < 0.05 < ranking.pvalue
    assert not any(gap.real for gap in ranking.gaps)


def test_the_change_in_a_hazard_ratio_is_from_the_first_tenth_to_the_last():
    """The hazards are 1 and exp(-0.3 + 0.6 F), where F is the share of all that have failed."""
    ages = np.linspace(0, 12, 12_001)
    totals = np.zeros((2, ages.size))
    for place in range(1, ages.size):
        failed = 1 - np.exp(-totals[:, place - 1]).mean()
        totals[:, place] = totals[:, place - 1] + 0.001 * np.exp([-0.3 + 0.6 * failed, 0])
    a, b = (core.Sample(np.interp(exponential_scores(2000, 1), row, ages)) for row in totals)
    change = core.compare_samples(a, b).trend.change()
    assert np.log(change.estimate) == pytest.approx(0.6 * 0.8, rel=0.05)


def test_a_ranking_averages_log_lives_by_akaike_weight():
    sample = core.Sample(core.Weibull(2, 1).quantile(np.arange(0.5, 25) / 25))
    ranking = core.rank_fits(sample, [core.Weibull, core.Lognormal])
    weights = np.exp([each.loglik for each in ranking.fits])
    logs = np.log([each.model.quantile(0.01) for each in ranking.fits])
    assert len(ranking.plausible) == 2
    assert np.log(ranking.life(0.01).estimate) == pytest.approx(weights @ logs / weights.sum())


def test_the_test_of_fit_allows_for_the_fitted_parameters():
    """Its p-values are then uniform."""
    samples = (core.Sample(core.Weibull(2, 1).random_times(40, seed=seed)) for seed in range(25))
    pvalues = [core.goodness_of_fit(each, core.Weibull).pvalue for each in samples]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01


def test_agreement_is_the_weakest_test_and_the_widest_interval():
    assert core.agreed([core.Significance(3, 0.01), core.Significance(1, 0.3)]).pvalue == 0.3
    assert core.agreed([core.Interval(2, 1, 3), core.Interval(5, 2, 6)]) == core.Interval(2, 1, 6)
    for results in ([], [1, 2], [core.Interval(2, 1, 3), core.Interval(2, 1, 3, level=0.8)]):
        with pytest.raises(core.InputError):
            core.agreed(results)


def test_a_restricted_mean_with_failures_at_the_start_has_wilsons_limits():
    sample = core.Sample([1e-9, 1], [1, 0], count=[30, 170])
    found = core.kaplan_meier(sample).mean_life(0.99, horizon=1)
    wilson = stats.binomtest(170, 200).proportion_ci(0.99, method="wilson")
    assert (found.lower, found.upper) == pytest.approx(wilson, abs=0.003)


def test_one_late_failure_does_not_make_a_restricted_mean_certain():
    curve = core.kaplan_meier(core.Sample([399] + [500] * 29))
    before, after = (curve.mean_life(0.99, horizon).lower for horizon in (398, 400))
    assert after == pytest.approx(before, rel=0.02)
    assert np.isnan(core.kaplan_meier(core.Sample([5], count=[3])).mean_life().lower)
