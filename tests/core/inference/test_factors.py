"""Which factors matter, and the comparison that holds them fixed."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import core
from tests.support import R_FACTORS, with_factors


def lives(seed, log_risks):
    return np.random.default_rng(seed).weibull(1.5, len(log_risks)) * np.exp(-log_risks / 1.5)


def test_standardised_curves_as_in_r():
    r = R_FACTORS["standardised"]["rotterdam"]
    sample = core.load_dataset("rotterdam").pooled()
    found = core.compare_adjusted(sample, "therapy", horizon=r["horizon"])
    assert (found.winner, found.reference, found.other) == (None, "no", "yes")
    assert found.hazard_ratio.estimate == pytest.approx(r["cox"]["hazard_ratio"])
    assert found.difference.estimate == pytest.approx(r["cox"]["difference"], rel=1e-6)
    width = found.difference.upper - found.difference.lower
    assert width / 3.92 == pytest.approx(r["cox"]["bootstrap_se"], rel=0.1)
    for label, curve in r["cox"]["curves"].items():
        assert_allclose(found.survival(label, r["times"]).estimate, curve["survival"], rtol=1e-6)
    assert set(found.matter) == set(found.unbalanced) == {"age", "nodes", "size"}
    alone = core.compare_adjusted(sample, "therapy", [], reference="yes")
    assert alone.winner == "no"
    assert alone.hazard_ratio.estimate == pytest.approx(1 / r["crude"]["hazard_ratio"])


def test_with_intervals_the_gap_is_the_area_between_the_mean_weibull_curves():
    sample = with_factors("coatings.csv")
    sample = sample.take((sample.factors.coating != "paint").to_numpy())
    found, t = core.compare_adjusted(sample, "coating", horizon=30), np.linspace(0, 30, 3001)
    fit, humidity = core.fit_aft(sample), sample.factors.humidity
    zinc, none = (
        np.average([fit.at(coating=c, humidity=h).survival(t) for h in humidity], 0, sample.count)
        for c in ("zinc", "none")
    )
    assert found.winner == "zinc"
    assert found.difference.estimate == pytest.approx(integrate.trapezoid(zinc - none, t), rel=1e-4)


def test_a_design_with_no_failure_wins_with_a_gap_that_has_width():
    sample = with_factors("suppliers.csv")
    found = core.compare_adjusted(
        sample.take((sample.factors.supplier != "B").to_numpy()), "supplier"
    )
    assert (found.winner, found.hazard_ratio.estimate) == ("C", 0)
    assert 0 < found.difference.lower < found.difference.estimate < found.difference.upper


@pytest.mark.parametrize("confounder", ["site", "load"])
def test_a_confounder_that_fools_a_plain_regression_gives_no_winner(confounder):
    """Sites of unlike shape, with one design watched longer; or a load that acts as a square."""
    generator = np.random.default_rng(2)
    new = generator.random(3000) < 0.5
    if confounder == "site":
        other = generator.random(3000) < np.where(new, 0.85, 0.15)
        time, end = generator.weibull(np.where(other, 0.5, 5)), np.where(new, 0.8, np.inf)
    else:
        other = generator.normal(size=3000) * np.where(new, 1, 0.5)
        other += 0.3 * new
        time, end = lives(1, 0.4 * other**2), np.inf
    sample = core.Sample(np.minimum(time, end), time < end, factors={"new": new, "other": other})
    assert core.fit_cox(sample).test("new").pvalue < 0.001
    assert core.compare_adjusted(sample, "new").winner is None


def test_a_factor_that_is_the_design_over_again_is_named():
    design = np.repeat(["a", "b"], 30)
    factors = {"site": np.repeat(["n", "s"], 30), "design": design}
    found = core.compare_adjusted(core.Sample(lives(1, np.zeros(60)), factors=factors), "design")
    assert found.adjusted_for == []
    assert 'is not allowed for: it repeats "design"' in found.notes[0]


@pytest.mark.parametrize("flaw", ["often missing", "many levels", "a stray level"])
def test_an_awkward_confounder_is_still_held_fixed(flaw):
    generator, design = np.random.default_rng(3), np.arange(600) % 2
    hot = np.where(generator.random(600) < 0.15, 1 - design, design)
    time, event, site = (
        lives(4, 2.0 * hot),
        np.ones(600),
        np.where(hot, "hot", "cold").astype(object),
    )
    if flaw == "often missing":
        site[generator.random(600) < 0.4] = None
    elif flaw == "many levels":
        site += generator.integers(20, size=600).astype(str).astype(object)
    else:
        time[0], event[0], site[0] = 1e-9, 0, "new"
    found = core.compare_adjusted(
        core.Sample(time, event, factors={"d": design, "site": site}), "d"
    )
    assert (found.winner, found.adjusted_for) == (None, ["site"])


def test_numbered_spools_are_found_as_labels():
    spool = np.arange(160) % 8 + 1
    sample = core.Sample(
        lives(2, np.array([0, 2, -1, 1, 1, -1, 2, 0.0])[spool - 1]), factors={"spool": spool}
    )
    found = core.weigh_factors(sample)
    assert (found.matter, len(found.hazards.levels["spool"])) == (["spool"], 8)


def test_findings_take_holms_steps_and_round_steps():
    r = R_FACTORS["cox"]["rotterdam"]
    found = core.weigh_factors(with_factors("rotterdam.csv"), reference=r["reference"])
    assert found.matter == ["nodes", "size", "age"]
    age = stats.chi2.sf(r["drop_one"]["age"]["statistic"] * (1 - 4 / 1272), 1)
    assert found.tests["age"].pvalue == pytest.approx(2 * age)
    effects = {each.name: each for each in found.effects}
    assert (effects["age"].step, effects["size=large"].baseline) == (20, "small")
    assert effects["age"].hazard_ratio.estimate == pytest.approx(np.exp(20 * r["coef"]["age"]))
    assert found.lasting["age"].pvalue == pytest.approx(4 * r["zph_km"]["age"]["p"], rel=1e-5)


def test_a_best_setting_in_the_middle_is_found_as_a_bend():
    heat, shares = np.meshgrid(np.linspace(-2, 2, 21), (np.arange(20) + 0.5) / 20)
    x, time = heat.ravel(), -np.log(shares.ravel())
    found = core.weigh_factors(core.Sample(time * np.exp(-0.6 * x**2), factors={"heat": x}))
    assert (found.matter, list(found.bent)) == ([], ["heat"])
    values, ratios = found.shape("heat")
    assert_allclose(np.log(ratios), 0.6 * values**2, atol=0.3)
    assert not core.weigh_factors(core.Sample(time * np.exp(-x), factors={"heat": x})).bent


def test_near_twins_matter_together():
    x, noise = np.random.default_rng(4).normal(size=(2, 150))
    found = core.weigh_factors(core.Sample(lives(5, x), factors={"a": x, "b": x + 0.01 * noise}))
    assert (found.matter, sorted(found.tangled)) == ([], ["a", "b"])


def test_among_more_columns_than_failures_the_real_one_is_kept_and_all_are_counted():
    x = np.random.default_rng(6).normal(size=(60, 40))
    columns = {f"x{at}": each for at, each in enumerate(x)}
    columns |= {"twin": x[59], "gaps": np.where(x[0] > 0, x[1], np.nan), "flat": 0 * x[0]}
    sample = core.Sample(lives(7, 1.5 * x[59]), factors=columns)
    choice, found = core.choose_factors(sample), core.weigh_factors(sample)
    assert len(choice.picked) == 6
    assert (found.matter, found.tried) == (["x59"], 60)
    assert [choice.reasons[n].split()[1] for n in ("twin", "gaps", "flat")] == [
        '"x59",',
        "missing",
        "the",
    ]


@pytest.mark.slow
def test_false_findings_and_false_winners_stay_rare():
    generator, findings, winners = np.random.default_rng(8), 0, 0
    for seed in range(300):
        x = generator.exponential(size=(8, 50))
        idle = core.Sample(lives(seed, np.zeros(50)), factors=dict(enumerate(x)))
        found = core.weigh_factors(idle)
        findings += bool(found.matter or found.bent or found.tangled)
        design = generator.random(50) < np.where(x[0] > 0.7, 0.8, 0.2)
        equal = core.Sample(lives(seed, 1.0 * (x[0] > 0.7)), factors={"d": design, "s": x[0] > 0.7})
        winners += core.compare_adjusted(equal, "d").winner is not None
    assert max(findings, winners) <= stats.binom.ppf(0.99, 300, 0.05)
