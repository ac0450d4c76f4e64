import numpy as np
import pytest
from scipy import stats

import core
from benchmarks.size_and_power import rejections
from tests.support import R_SETS, left_truncated, r_dataset, rescaled, typed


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
    assert locks.difference.upper - locks.difference.estimate == pytest.approx(
        stats.t.ppf(0.975, 17) * np.hypot(107.19, 109.00), rel=2e-3
    )
    assert core.compare_samples(*core.load_dataset("gehan").groups.values()).winner == 0


def test_crossing_curves_say_who_leads_when():
    a, b = (core.Sample(core.Weibull(shape, 1).random_times(300, seed=1)) for shape in (3, 0.8))
    result = core.compare_samples(a, b)
    assert result.crossing
    assert [(lead.leader, lead.clear) for lead in result.leads] == [(0, True), (1, True)]
    assert result.leads[1].start == pytest.approx(1, abs=0.1)


def test_the_verdict_is_wrong_about_one_time_in_twenty():
    assert 0.02 < rejections(("design", core.Weibull(1.5, 1), 25, 0.3), 400)[0] < 0.075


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
