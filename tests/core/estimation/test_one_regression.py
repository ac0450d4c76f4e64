"""Batches, interactions, strata and stresses in one regression, against R and plain oracles."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import core
from tests.support import REFERENCE

STUDIES = REFERENCE / "studies"
R = json.loads((STUDIES / "expected.json").read_text("utf-8"))
RELATIONS = {"celsius": "arrhenius", "volts": "inverse_power"}


def sample_of(name, factors=None):
    rows = pd.read_csv(STUDIES / name)
    factors = factors or [each for each in rows if each not in ("time", "event")]
    return core.Sample(rows.time, rows.event, factors=rows[factors], batch=rows.get("batch"))


def in_batches(seed, each=4, size=10, effect=0.0):
    generator = np.random.default_rng(seed)
    batch = np.repeat(np.arange(2 * each), size)
    logs = effect * (batch >= each) + generator.normal(size=2 * each)[batch]
    time = np.exp(logs + generator.normal(size=batch.size))
    return core.Sample(time, factors={"new": batch >= each}, batch=batch)


@pytest.mark.parametrize("case", R["batches"], ids=lambda case: case["file"])
def test_errors_in_many_batches_are_those_of_r_with_clusters(case):
    sample = sample_of(case["file"], case["factors"])
    fit = core.fit_cox(sample)
    assert fit.coefficients == pytest.approx(case["coefficients"], rel=1e-6)
    assert fit.standard_errors == pytest.approx(case["standard_errors"], rel=0.015)
    assert core.fit_cox(sample.with_batches(None)).standard_errors == pytest.approx(case["naive"])


@pytest.mark.parametrize("case", R["batches"], ids=lambda case: case["file"])
def test_score_residuals_give_the_plain_sandwich_of_r(case):
    fit = core.fit_cox(sample_of(case["file"], case["factors"]))
    scores = fit._likelihood.scores(fit._maximum.point)[:, :-1]
    pulls = pd.DataFrame(scores).groupby(fit.sample.batch).sum().to_numpy() @ fit._plain_covariance
    errors = np.sqrt((pulls**2).sum(axis=0)) / fit._design.scale
    assert errors == pytest.approx(list(case["standard_errors"].values()), rel=1e-5)


def test_a_lognormal_in_equal_batches_has_the_error_of_students_test_on_batch_means():
    sample = in_batches(1)
    means = np.log(sample.time).reshape(8, 10).mean(axis=1)
    student = stats.ttest_ind(means[4:], means[:4])
    fit = core.fit_aft(sample, core.Lognormal)
    assert fit.coefficients["new"] / fit.standard_errors["new"] == pytest.approx(student.statistic)
    assert fit.allowance("new").freedom == pytest.approx(6)
    assert fit.test("new").pvalue == pytest.approx(student.pvalue, rel=0.1)


@pytest.mark.parametrize("fit", [core.fit_cox, core.fit_aft])
def test_with_batches_a_count_is_the_same_as_repeated_rows(fit):
    sample, rows = in_batches(2), np.repeat(np.arange(80), 1 + np.arange(80) % 3)
    counted = core.Sample(
        sample.time, count=1 + np.arange(80) % 3, factors=sample.factors, batch=sample.batch
    )
    first, second = fit(counted), fit(sample.take(rows))
    assert first.standard_errors == pytest.approx(second.standard_errors)
    assert first.test("new").pvalue == pytest.approx(second.test("new").pvalue)


@pytest.mark.parametrize("seed", range(6))
def test_the_limits_reach_one_just_at_the_level_of_the_batch_test(seed):
    fit = core.fit_cox(in_batches(seed, effect=0.8))
    ratio = fit.ratio("new", 1 - fit.test("new", corrected=True).pvalue)
    assert min(abs(np.log([ratio.lower, ratio.upper]))) < 1e-4


def test_a_level_in_one_batch_alone_has_no_limits_and_says_why():
    fit = core.fit_cox(in_batches(3, each=1, size=40, effect=3))
    assert fit.test("new").pvalue == 1
    assert fit.ratio("new").to_tuple()[1:] == (0, np.inf)
    assert 'cannot be told apart from that of "batch"' in fit.notes[0]


def test_a_product_has_the_likelihood_and_the_test_of_r():
    (case,) = R["interactions"]
    sample = sample_of(case["file"], case["factors"])
    fit = core.fit_cox(sample, interactions=[tuple(case["factors"])])
    assert fit.loglik == pytest.approx(case["loglik"])
    assert fit.test("treated:type").pvalue == pytest.approx(case["pvalue"])
    assert fit.test("type:treated") == fit.test("treated:type")
    assert fit.test("treated").freedom == 2


def test_a_full_product_gives_each_cell_of_an_exponential_its_own_mean():
    cells = {"a": list("xxyy") * 5, "b": list("uvuv") * 5}
    time = np.arange(1.0, 21) ** 2
    fit = core.fit_aft(
        core.Sample(time, factors=cells), core.Exponential, interactions=[("a", "b")]
    )
    assert fit.at(a="y", b="v").quantile(1 - np.exp(-1)) == pytest.approx(time[3::4].mean())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"interactions": ["a", "b"]}, "list of pairs"),
        ({"interactions": [("a", "z")]}, 'no factor "z"'),
        ({"interactions": [("a", "b")]}, "not tried in every combination"),
        ({"relations": {"a": "arrhenius"}}, "holds labels"),
        ({"relations": {"x": "eyring"}}, "relation must be one of"),
        ({"relations": {"x": "inverse_power"}}, "above 0"),
    ],
)
def test_a_model_that_cannot_be_made_is_refused_with_the_reason(options, message):
    factors = {"a": list("xxy") * 8, "b": list("uvu") * 8, "x": np.arange(24) % 5}
    with pytest.raises(core.InputError, match=message):
        core.fit_cox(core.Sample(np.arange(1.0, 25), factors=factors), **options)


def test_several_strata_are_their_combinations():
    sample = sample_of("two_suppliers.csv")
    rows = sample.factors.assign(cell=lambda f: f.celsius.astype(str) + f.volts.astype(str))
    both = core.fit_cox(sample, strata=["celsius", "volts"])
    joined = core.fit_cox(sample.with_factors(rows), ["supplier"], strata="cell")
    assert both.loglik == pytest.approx(joined.loglik)
    first, second = (
        both.at(supplier="Acme", celsius=125, volts=50),
        joined.at(supplier="Acme", cell="125.050.0"),
    )
    assert first.survival(100) == pytest.approx(second.survival(100))


@pytest.mark.parametrize("case", R["stress"], ids=lambda case: case["file"])
def test_stresses_beside_a_design_give_the_lives_of_r(case):
    fit = core.fit_aft(sample_of(case["file"]), relations=RELATIONS)
    assert fit.loglik == pytest.approx(case["loglik"])
    # The reference takes 11604.518 kelvin to the electronvolt, and Meeker and Escobar take 11605.
    energy = case["activation_energy"] * 11604.518 / 11605
    assert fit.slope("celsius").estimate == pytest.approx(energy)
    for supplier, b10 in case["b10"].items():
        assert fit.at(supplier=supplier, **case["use"]).quantile(0.1) == pytest.approx(b10)


def fatigue(bend=0.0):
    generator = np.random.default_rng(4)
    stress = generator.uniform(200, 500, 40)
    x = np.log(stress / 300)
    cycles = 1e5 * np.exp(-7 * x + bend * x**2 + 0.3 * generator.normal(size=40))
    return core.Sample(cycles, factors={"mpa": stress}), np.log(stress), np.log(cycles)


def test_the_stress_for_a_median_life_has_the_limits_of_fiellers_theorem():
    sample, x, y = fatigue()
    line = stats.linregress(x, y)
    scatter = np.sqrt(((y - line.intercept - line.slope * x) ** 2).sum() / 38)

    def excess(at, side):
        error = scatter * np.sqrt(1 / 40 + (at - x.mean()) ** 2 / (40 * x.var()))
        return (
            line.intercept + line.slope * at + side * stats.t.ppf(0.975, 38) * error - np.log(1e6)
        )

    expected = [np.exp(optimize.brentq(excess, 4, 7, args=(side,))) for side in (0, -1, 1)]
    fit = core.fit_aft(sample, core.Lognormal, relations={"mpa": "inverse_power"})
    assert fit.stress_for("mpa", 1e6, 0.5).to_tuple() == pytest.approx(expected, rel=2e-3)
    assert fit.stress_for("mpa", 1e6, 0.99).estimate < 0.93 * expected[0]


def test_a_curved_relation_is_least_squares_and_is_not_followed_past_its_turn():
    sample, x, y = fatigue(bend=5)
    fit = core.fit_aft(sample, core.Lognormal, relations={"mpa": "quadratic"})
    assert list(fit.coefficients.values()) == pytest.approx(np.polyfit(x, y, 2)[::-1], rel=1e-5)
    straight = core.fit_aft(sample, core.Lognormal, relations={"mpa": "inverse_power"})
    assert core.check_stress(straight).relation.rejects()
    with pytest.raises(core.CannotTell, match="turns back"):
        fit.at(mpa=2000)


def test_the_median_in_equal_batches_has_about_the_limits_of_student_on_batch_means():
    sample = in_batches(4, each=6)
    means = np.log(sample.time).reshape(2, 6, 10).mean(axis=2)
    half = stats.t.ppf(0.975, 5) * np.sqrt(means.var(axis=1, ddof=1).max() / 6)
    widths = [
        np.log(life.upper / life.lower) / 2
        for life in (core.fit_aft(sample, core.Lognormal).at(new=new).life(0.5) for new in (0, 1))
    ]
    assert max(widths) == pytest.approx(half, rel=0.1)


@pytest.mark.parametrize("seed", range(5))
def test_two_samples_get_the_hazard_ratio_of_the_regression(seed):
    generator = np.random.default_rng(seed)
    first, failed = np.arange(80) < 35, generator.random(80) < 0.8
    time = np.ceil(10 * generator.weibull(2, 80) * np.where(first, 1.4, 1))
    entry, count = time * generator.choice([0, 0, 0.3], 80), generator.integers(1, 4, 80)
    both = core.Sample(time, failed, entry=entry, count=count, factors={"first": first})
    found = core.compare_samples(both.take(first), both.take(~first)).hazard_ratio
    assert found.to_tuple() == pytest.approx(core.fit_cox(both).ratio("first").to_tuple(), rel=1e-4)
