"""The verdict on two designs, and its sizes."""

import numpy as np
import pytest
from scipy import optimize, stats

import core
from tests.support import expanded, left_truncated, rescaled, typed

GEHAN, DEADBOLT = (core.load_dataset(name).groups for name in ("gehan", "deadbolt"))


def one_look(failed, units):
    return core.Sample.from_intervals([0, 1], [1, np.inf], count=[failed, units - failed])


def quantiles(law, n):
    return core.Sample(law.quantile((np.arange(n) + 0.5) / n))


def risk_sets(a, b):
    """At each failure: the failures of the first and of both, and each sample's units at risk."""
    for time in np.unique(np.append(a.time[a.event], b.time[b.event])):
        failed = [int(s.count[s.event & (s.time == time)].sum()) for s in (a, b)]
        at_risk = [int(s.count[(s.entry < time) & (time <= s.time)].sum()) for s in (a, b)]
        yield failed[0], sum(failed), *at_risk


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize(
    ("first", "second", "from_r"),
    [
        (GEHAN["6-MP"], GEHAN["control"], (0.2076035248415, 0.08796351893814, 0.4515544252034)),
        (*reversed(DEADBOLT.values()), (0.8726347057209, 0.3463640222771, 2.166859473313)),
    ],
)
def test_the_hazard_ratio_and_its_likelihood_limits_match_r(first, second, from_r, unit):
    """coxph with Efron's ties, in survival 3.5.3."""
    ratio = core.compare_samples(rescaled(first, unit), rescaled(second, unit)).hazard_ratio
    assert (ratio.estimate, ratio.lower, ratio.upper) == pytest.approx(from_r, rel=1e-6)


@pytest.mark.parametrize(("failed", "units"), [((1, 9), (10, 12)), ((0, 30), (5, 60))])
def test_at_one_inspection_the_test_is_fishers_with_a_mid_p(failed, units):
    law = stats.hypergeom(sum(units), sum(failed), units[0])
    found = core.compare_samples(*map(one_look, failed, units))
    assert found.logrank.pvalue == pytest.approx(2 * law.cdf(failed[0]) - law.pmf(failed[0]))


@pytest.mark.parametrize(("n", "tolerance"), [(12, 1e-9), (1500, 0.02)])
def test_the_p_value_is_that_of_a_slow_convolution(n, tolerance):
    a = left_truncated(core.Weibull(2, 1), n, 1)
    b = left_truncated(core.Weibull(2, 1.08), 3 * n, 2)
    chances, seen = np.ones(1), 0
    for own, failed, first, second in risk_sets(a, b):
        each = stats.hypergeom.pmf(range(failed + 1), first + second, failed, first)
        chances, seen = np.convolve(chances, each), seen + own
    tail = min(chances[:seen].sum(), chances[seen + 1 :].sum()) + chances[seen] / 2
    assert core.compare_samples(a, b).logrank.pvalue == pytest.approx(2 * tail, rel=tolerance)


def test_the_trend_is_the_score_test_of_a_slow_partial_likelihood():
    a, b = (left_truncated(core.Weibull(shape, 1), 60, seed) for seed, shape in enumerate((3, 1)))
    own, _, first, second = np.array([row for row in risk_sets(a, b) if min(row[2:])]).T
    failed_before = 1 - np.append(1, np.cumprod(1 - 1 / (first + second)))[:-1]

    def loglik(level, slope=0):
        log_ratio = level + slope * failed_before
        return np.sum(own * log_ratio - np.log(first * np.exp(log_ratio) + second))

    best, step = optimize.minimize_scalar(lambda x: -loglik(x), tol=1e-12).x, 1e-3
    grid = np.array([[loglik(best + i * step, j * step) for j in (-1, 0, 1)] for i in (-1, 0, 1)])
    by_level, by_slope = (-np.diff(line, 2)[0] for line in (grid[:, 1], grid[1]))
    crossed = (grid[0, 0] + grid[2, 2] - grid[0, 2] - grid[2, 0]) / 4
    expected = (grid[1, 2] - grid[1, 0]) / 2 / np.sqrt(by_slope - crossed**2 / by_level)
    found = core.compare_samples(a, b)
    assert found.trend.statistic == pytest.approx(expected, rel=1e-4)
    assert found.ages_faster == 0


def test_proportional_hazards_show_no_trend():
    found = core.compare_samples(*(quantiles(core.Weibull(2, scale), 300) for scale in (1, 2)))
    assert (found.winner, found.ages_faster, found.dissent) == (1, None, [])
    assert found.hazard_ratio.estimate == pytest.approx(4, rel=0.02)
    assert (found.life_ratio.estimate, found.life_ratio.share) == pytest.approx((0.5, 0.5))


def test_small_scatter_has_a_winner_and_a_gap_near_welchs():
    a, b = typed("490 493 497 501 504 508 512"), typed("513 517 522 526 531 536 541")
    found = core.compare_samples(b, a)
    assert found.winner == 0
    assert 0 < found.difference.lower < 15.2
    assert found.difference.upper - found.difference.lower == pytest.approx(36.5 - 15.2, rel=0.2)
    assert found.hazard_ratio.estimate == found.hazard_ratio.lower == 0
    assert 0 < found.hazard_ratio.upper < 1


def test_one_pass_or_fail_inspection_has_a_winner_and_the_ratio_of_log_survivals():
    found = core.compare_samples(one_look(630, 1000), one_look(280, 1000))
    assert (found.winner, found.trend) == (1, None)
    assert found.hazard_ratio.estimate == pytest.approx(np.log(0.37) / np.log(0.72), rel=1e-3)


def test_a_design_that_fails_less_but_has_the_shorter_mean_is_not_named():
    steady, scattered = quantiles(core.Weibull(6, 1), 200), quantiles(core.Weibull(0.35, 0.3), 400)
    assert steady.time.mean() < scattered.time.mean()
    found = core.compare_samples(steady, scattered)
    assert found.logrank.statistic < -2
    assert (found.winner, found.pvalue) == (None, 1)
    assert "neither is named" in found.dissent[0]


def test_no_winner_comes_with_what_would_settle_it():
    found = core.compare_samples(*DEADBOLT.values())
    schoenfeld = 4 * (1.959964 + 0.841621) ** 2 / np.log(0.8726347057209) ** 2
    assert (found.winner, found.failures_to_settle) == (None, np.ceil(schoenfeld))


def test_limits_that_say_otherwise_than_the_verdict_get_a_word():
    generator, seen = np.random.default_rng(3), 0
    for _ in range(60):
        found = core.compare_samples(*(core.Sample(s * generator.weibull(1, 15)) for s in (2, 1)))
        clear = found.hazard_ratio.upper < 1, found.difference.lower > 0, found.life_ratio.lower > 1
        differs = any(each != (found.winner == 0) for each in clear)
        assert bool(found.dissent) == differs
        seen += differs
    assert seen > 5


def test_the_level_moves_the_verdict_and_the_limits():
    a, b = (quantiles(core.Exponential(rate), 30) for rate in (1, 1.6))
    strict, lenient = (core.compare_samples(a, b, level=level) for level in (0.95, 0.8))
    assert (strict.winner, lenient.winner) == (None, 0)
    assert lenient.hazard_ratio.upper < 1 < strict.hazard_ratio.upper


def test_counts_are_repeated_rows():
    a, b = typed("2 5 8+ 9", count=[3, 2, 4, 1]), typed("3 6 8 11+", count=[1, 3, 2, 4])
    counted, repeated = (
        vars(core.compare_samples(*pair)) for pair in ((a, b), (expanded(a), expanded(b)))
    )
    for name in ("trend", "hazard_ratio"):  # Their sums run in another order.
        assert vars(counted.pop(name)) == pytest.approx(vars(repeated.pop(name)), rel=1e-12)
    assert counted | {"samples": ()} == repeated | {"samples": ()}


def test_a_barely_watched_group_does_not_erase_a_ranking_and_pairs_agree():
    groups = {
        name: quantiles(core.Weibull(2, s), 25) for name, s in {"a": 1, "b": 2, "c": 4}.items()
    }
    ranking = core.rank_groups(groups | {"new": typed("0.05+", count=[10])})
    assert (list(ranking.means), list(ranking.left_out)) == (["c", "b", "a"], ["new"])
    assert (ranking.outlasts("c"), ranking.outlasts("b")) == (["b", "a"], ["a"])
    for gap in (gap for gap in ranking.gaps if gap.real):
        alone = core.compare_samples(groups[gap.longer], groups[gap.shorter])
        assert (alone.winner, alone.pvalue) == (0, pytest.approx(gap.pvalue_alone))


def test_three_against_three_is_too_few_alone_and_in_a_ranking():
    """Either group lies wholly above the other in a tenth of such tests."""
    groups = {"a": typed("1 2 3"), "b": typed("4 5 6")}
    assert core.compare_samples(*groups.values()).winner is None
    assert core.rank_groups(groups).outlasts("b") == []


def test_where_failures_lie_inside_one_schedules_intervals_vetoes_nothing():
    a, b = (
        core.Sample.from_intervals([0, 100, 200], [100, 200, np.inf], count=[k, k, 300_000 - 2 * k])
        for k in (3000, 3600)
    )
    found = core.compare_samples(a, b)
    assert (found.winner, found.difference.estimate) == (0, pytest.approx(0.4, rel=0.3))
    at_the_end = (typed("100 100+", count=[k, 20 - k]) for k in (2, 15))
    assert core.compare_samples(*at_the_end).winner == 0


def test_the_trends_size_leaves_out_one_just_when_the_test_finds_it():
    generator, found = np.random.default_rng(1), set()
    for _ in range(20):
        result = core.compare_samples(*(core.Sample(generator.weibull(k, 40)) for k in (1.4, 1)))
        assert (result.trend.change().lower > 1) == (result.ages_faster == 0)
        found.add(result.ages_faster)
    assert found == {0, None}


def test_a_last_lead_runs_on_after_the_other_curve_reaches_zero():
    a = core.Sample([*range(1, 9), *(200 + 50 * np.arange(12))])
    assert core.compare_samples(a, core.Sample(50 + np.arange(20))).leads[-1].end == 750


@pytest.mark.slow
def test_many_tiny_equal_groups_are_seldom_said_to_differ():
    generator = np.random.default_rng(2)
    rankings = [
        core.rank_groups({str(g): core.Sample(generator.exponential(size=3)) for g in range(8)})
        for _ in range(100)
    ]
    assert np.mean([each.pvalue < 0.05 for each in rankings]) <= 0.07
