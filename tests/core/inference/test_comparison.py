import numpy as np
import pandas as pd
import pytest
from scipy import stats

import core
from tests.support import LIFE_DATA, R_SETS, REFERENCE, left_truncated, r_dataset, rescaled, typed


def stopped(law, n):
    def draw(generator):
        lives = law.quantile(generator.random(n))
        return core.Sample(lives.clip(max=1), lives <= 1)

    return draw


def staggered(law, n, longest, entries=0):
    def draw(generator):
        entry = generator.uniform(0, entries, n)
        lives = law.quantile(1 - law.survival(entry) * generator.random(n))
        ends = entry + longest * (1 - generator.random(n))
        return core.Sample(np.minimum(lives, ends), lives <= ends, entry=entry)

    return draw


def winners(first, second, count):
    generator = np.random.default_rng(8)
    found = [core.compare_samples(first(generator), second(generator)) for _ in range(count)]
    return np.mean([each.winner is not None for each in found])


@pytest.mark.parametrize("name", ["gehan", "aml"])
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_logrank_and_restricted_means_match_r(name, unit):
    expected = R_SETS[name]["comparison"]
    groups = {label: rescaled(sample, unit) for label, sample in r_dataset(name).groups.items()}
    for rho, key in enumerate(["logrank", "peto_peto"]):
        result = core.logrank(*groups.values(), rho=rho)
        assert (result.statistic, result.pvalue) == pytest.approx(
            tuple(expected[key].values()), rel=1e-9
        )
    for label, from_r in expected["rmst"].items():
        mean = core.restricted_mean(groups[label], expected["tau"] * unit)
        assert (mean.estimate / unit, mean.standard_error / unit) == pytest.approx(
            tuple(from_r.values()), rel=1e-9
        )


def test_counts_and_a_group_with_no_failure_match_r():
    a, b = typed("2 5 8+ 9", count=[3, 2, 4, 1]), typed("3 6 8 11+", count=[1, 3, 2, 4])
    assert core.logrank(a, b).statistic == pytest.approx(0.4163204624, rel=1e-9)
    assert core.logrank(a, b, rho=1).statistic == pytest.approx(0.8446798718, rel=1e-9)
    assert core.logrank(typed("5+ 6+ 8+ 9+"), typed("2 4 7 10+")).statistic == pytest.approx(
        3.315068493
    )


def test_logrank_with_delayed_entry_matches_a_slow_loop():
    a, b = (left_truncated(core.Weibull(2, scale), 50, seed) for seed, scale in enumerate((1, 1.3)))
    excess = variance = 0
    for sample in (a, b):
        for time in sample.time[sample.event]:
            first, second = (((s.entry < time) & (time <= s.time)).sum() for s in (a, b))
            excess += (sample is a) - first / (first + second)
            variance += first * second / (first + second) ** 2
    assert core.logrank(a, b).statistic == pytest.approx(excess**2 / variance)


def test_the_data_cannot_separate_the_deadbolts_but_6mp_lasts_longer():
    locks = core.compare_samples(*core.load_dataset("deadbolt").groups.values())
    assert (locks.winner, locks.horizon, locks.crossing) == (None, 1115, False)
    assert locks.difference.estimate == pytest.approx(660.80 - 682.07, abs=0.01)
    # With ten failures each, Wilson's interval is close to the normal one on R's standard errors.
    half_width = (locks.difference.upper - locks.difference.lower) / 2
    assert half_width == pytest.approx(stats.norm.ppf(0.975) * np.hypot(107.19, 109.00), rel=0.02)
    assert core.compare_samples(*core.load_dataset("gehan").groups.values()).winner == 0


def test_crossing_curves_say_who_leads_when():
    a, b = (core.Sample(core.Weibull(shape, 1).random_times(300, seed=1)) for shape in (3, 0.8))
    result = core.compare_samples(a, b)
    assert result.crossing
    assert [(lead.leader, lead.clear) for lead in result.leads] == [(0, True), (1, True)]
    assert result.leads[1].start == pytest.approx(1, abs=0.1)


@pytest.mark.slow
def test_the_verdict_is_wrong_about_one_time_in_twenty():
    assert 0.02 < winners(*[staggered(core.Weibull(1.5, 1), 25, 3)] * 2, 400) < 0.075


@pytest.mark.parametrize(
    ("a", "b", "words"),
    [
        (typed("4"), typed("1 2 3 9"), "One unit"),
        (typed("4+ 5+"), typed("3+ 9+"), "No unit has failed"),
        (typed("1 2 3"), typed("7 8 9", entry=[5, 5, 6]), "never watched at the same age"),
    ],
)
def test_what_cannot_be_compared_gets_a_note(a, b, words):
    result = core.compare_samples(a, b)
    assert result.winner is result.difference is None
    assert words in result.notes[-1]


def test_a_few_survivors_prove_nothing_but_complete_separation_does():
    assert core.compare_samples(typed("5+ 6+ 8+ 9+"), typed("2 4 7 10+")).winner is None
    assert core.compare_samples(typed("1 2 3 4 5"), typed("11 12 14 17 20")).winner == 1


def test_failures_needed_matches_schoenfelds_formula():
    assert core.failures_needed(1.5, power=0.9) == core.failures_needed(1 / 1.5, power=0.9) == 256
    with pytest.raises(core.InputError, match="no difference"):
        core.failures_needed(1)


@pytest.mark.parametrize(
    "pair",
    [
        (stopped(core.Exponential(0.02), 20), stopped(core.Exponential(0.02), 1000)),
        (staggered(core.Weibull(1.5, 1), 60, 2, entries=1), stopped(core.Weibull(1.5, 1), 60)),
        [staggered(core.Weibull(0.6, 1), n, 2, entries) for n, entries in ((50, 1), (200, 2))],
    ],
)
@pytest.mark.slow
def test_false_winners_are_rare_with_unequal_sizes_and_delayed_entry(pair):
    assert winners(*pair, 300) <= 0.07


def test_one_against_nineteen_failures_has_a_winner():
    assert winners(*(stopped(core.Exponential(rate), 200) for rate in (0.005, 0.1)), 100) >= 0.95


def test_no_failure_against_many_with_staggered_ages():
    generator = np.random.default_rng(0)
    result = core.compare_samples(
        *(staggered(core.Exponential(rate), 1000, 1)(generator) for rate in (1e-6, 0.097))
    )
    truth = 1 - (1 - np.exp(-0.097)) / 0.097
    assert result.winner == 0
    assert truth / 3 < result.difference.lower < truth < result.difference.upper < 2 * truth


@pytest.mark.parametrize(
    "texts", [("1 9+", "8 9+"), ("9+ 9+", "0 1"), ("1 2", "30 40"), ("1+ 2+ 9+", "1 9")]
)
def test_the_interval_lies_inside_what_is_possible_and_agrees_with_p(texts):
    result = core.compare_samples(*map(typed, texts))
    gap = result.difference
    assert -result.horizon <= gap.lower <= gap.estimate <= gap.upper <= result.horizon
    assert (gap.pvalue < 0.05) == (result.winner is not None)


def test_logrank_of_four_groups_matches_r():
    rows = pd.read_csv(REFERENCE / "survival" / "larynx.csv").groupby("group")
    result = core.logrank(*(core.Sample(g.time, g.event, count=g["count"]) for _, g in rows))
    expected = LIFE_DATA["logrank"]["larynx"]
    assert (result.df, list(result.observed)) == (expected["df"], expected["observed"])
    assert [result.statistic, result.pvalue, *result.expected] == pytest.approx(
        [expected["statistic"], expected["p"], *expected["expected"]], rel=1e-9
    )
