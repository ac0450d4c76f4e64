"""Cox's and the accelerated failure time regression, against R and against slow loops."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

import core
from tests.support import R_FACTORS, with_factors

Z = 1.959963984540054


def same(found, expected, rtol):
    for name, value in expected.items():
        if name != "log_sigma":
            assert found[name] == pytest.approx(value, rel=rtol), name


def random_sample(seed, size=40):
    """With ties, counts, late entry, a level and a stratum."""
    generator = np.random.default_rng(seed)
    time = generator.integers(2, 12, size).astype(float)
    factors = {
        "x": generator.normal(size=size).round(1),
        "kind": generator.choice(["a", "b"], size),
        "site": generator.choice(["n", "s"], size),
    }
    entry = generator.integers(0, time) * (generator.random(size) < 0.4)
    count = generator.integers(1, 4, size)
    return core.Sample(
        time, generator.random(size) < 0.7, entry=entry, count=count, factors=factors
    )


@pytest.mark.parametrize("name", R_FACTORS["cox"])
def test_cox_as_in_r(name):
    r = R_FACTORS["cox"][name]
    found = core.fit_cox(
        with_factors(r["file"]), r["factors"], strata=r.get("strata"), reference=r.get("reference")
    )
    assert found.coefficients.keys() == r["coef"].keys()
    same(found.coefficients, r["coef"], 1e-8)
    same(found.standard_errors, r["se"], 1e-6)
    assert found.loglik == pytest.approx(r["loglik"], abs=1e-7)
    assert found.overall().statistic == pytest.approx(2 * (r["loglik"] - r["loglik_null"]))
    assert found.concordance == pytest.approx(r["concordance"], rel=1e-10)
    assert (found.sample.size, found.sample.failures) == (r["units"], r["failures"])
    for factor, test in r["drop_one"].items():
        assert found.test(factor).pvalue == pytest.approx(test["p"], rel=1e-6)
    for factor, test in r["zph_km"].items():
        own = found.proportional(None if factor == "global" else factor)
        assert (own.statistic, own.freedom) == (
            pytest.approx(test["statistic"], rel=1e-6),
            test["df"],
        )
    lasting = found.at(**r["profile"]).reliability(r["times"])
    assert_allclose(lasting.estimate, r["survival"], rtol=1e-9)
    spread = Z * np.array(r["cumhaz_se"]) / -np.log(r["survival"])
    assert_allclose(lasting.lower, np.array(r["survival"]) ** np.exp(spread), rtol=1e-6)


@pytest.mark.parametrize("family", [core.Weibull, core.Lognormal])
@pytest.mark.parametrize("name", ["capacitor_linear", "coatings_interval"])
def test_aft_as_in_r(name, family):
    case = R_FACTORS["aft"][name]
    r = case[family.__name__.lower()]
    found = core.fit_aft(with_factors(case["file"]), family, reference=case.get("reference"))
    same(found.coefficients, r["coef"], 1e-8)
    same(found.standard_errors, r["se"], 1e-6)
    assert (found.sigma, found.loglik) == pytest.approx((r["sigma"], r["loglik"]), rel=1e-9)
    for factor, test in r["drop_one"].items():
        assert found.test(factor).pvalue == pytest.approx(test["p"], rel=1e-6)
    b10 = found.at(**case["profile"]).life(0.1, method="wald")
    assert (b10.estimate, b10.upper) == pytest.approx(r["b10"] * np.exp([0, Z * r["se_log_b10"]]))


@pytest.mark.parametrize("family", [core.Weibull, core.Lognormal])
def test_two_stresses_as_in_r_in_celsius_and_in_kelvin(family):
    r = R_FACTORS["aft"]["capacitor_two_stress"][family.__name__.lower()]
    data = core.load_dataset("capacitor")
    heat, volts = data.stresses
    for relation, zero in (("arrhenius", 0), ("arrhenius_kelvin", 273.15)):
        groups = {(heat.levels[n] + zero, volts.levels[n]): s for n, s in data.groups.items()}
        found = core.fit_stress(groups, [relation, "inverse_power"], family)
        assert (found.intercept, *found.slopes) == pytest.approx(list(r["coef"].values()))
        assert found.at(150 + zero, 100).life(0.1).estimate == pytest.approx(r["b10"])
    speed = found.acceleration((443.15, 200), (443.15, 100)).estimate
    assert speed == pytest.approx(2 ** -r["coef"]["log_volts"])
    assert core.check_stress(found).relation.freedom == 5


def test_humidity_is_pecks_power_and_stresses_must_vary_apart():
    def lives(scale):
        return core.Sample(scale * np.array([1.0, 2, 4]))

    groups = {(85, 80): lives(1), (85, 40): lives(8), (60, 80): lives(5)}
    assert core.fit_stress(groups, ("arrhenius", "humidity")).slopes[1] == pytest.approx(-3)
    with pytest.raises(core.InputError, match="cannot be told apart"):
        core.fit_stress({(85, 80): lives(1), (60, 40): lives(8)}, ("arrhenius", "humidity"))
    with pytest.raises(core.InputError, match="up to 100"):
        core.fit_stress({50: lives(1), 120: lives(2)}, "humidity")


def test_one_factor_gives_the_likelihood_limits_of_r():
    r = R_FACTORS["two_sample"]["gehan"]
    sample = core.load_dataset("gehan").pooled()
    ratio = core.fit_cox(sample, reference=r["reference"]).ratio("group=6-MP")
    assert [ratio.lower, ratio.upper] == pytest.approx(r["likelihood"], rel=1e-6)
    weibull = core.fit_aft(sample, reference=r["reference"])
    assert weibull.ratio("group=6-MP").estimate == pytest.approx(r["weibull_time_ratio"])
    assert weibull.hazard_ratio("group=6-MP").estimate == pytest.approx(r["weibull_hazard_ratio"])


def test_on_complete_lognormal_lives_the_limits_are_those_of_least_squares():
    generator = np.random.default_rng(1)
    x = generator.normal(size=12)
    logs = 1 + 0.5 * x + generator.normal(size=12)
    found = core.fit_aft(core.Sample(np.exp(logs), factors={"x": x}), core.Lognormal)
    line, t = stats.linregress(x, logs), stats.t.ppf(0.975, 10)
    ratio = found.ratio("x", step=2)
    expected = 2 * (line.slope + t * line.stderr * np.array([-1, 1]))
    assert np.log([ratio.lower, ratio.upper]) == pytest.approx(expected, abs=0.005)
    median = found.at(x=0).life(0.5)
    expected = line.intercept + t * line.intercept_stderr * np.array([-1, 1])
    assert np.log([median.lower, median.upper]) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("baseline", ["A", "C"])
def test_a_level_with_no_failure_has_one_limit(baseline):
    r, sample = R_FACTORS["no_failures"]["suppliers"], with_factors("suppliers.csv")
    cox, aft = (f(sample, reference={"supplier": baseline}) for f in (core.fit_cox, core.fit_aft))
    if baseline == "A":
        hazard, life = cox.ratio("supplier=C"), aft.ratio("supplier=C")
    else:
        hazard, life = (each.ratio("supplier=A").inverted() for each in (cox, aft))
    assert (hazard.estimate, hazard.lower, life.estimate, life.upper) == (0, 0, np.inf, np.inf)
    assert hazard.upper == pytest.approx(r["cox"]["hazard_ratio_upper"], rel=1e-6)
    assert life.lower == pytest.approx(r["weibull"]["time_ratio_lower"], rel=1e-6)
    for found, own in ((cox, r["cox"]), (aft, r["weibull"])):
        assert found.loglik == pytest.approx(own["loglik_supremum"], abs=1e-7)
        assert found.coefficients["load"] == pytest.approx(own["coef"]["load"], rel=1e-7)
        assert 'No unit failed where "supplier" is "C"' in found.notes[-1]
        with pytest.raises(core.InputError, match="no estimate of life"):
            found.at(supplier="C", load=2)
    known = sample.take((sample.factors.supplier != "C").to_numpy())
    without = core.fit_cox(known).at(supplier="B", load=2).reliability(500)
    lasting = cox.at(supplier="B", load=2).reliability(500)
    assert (lasting.lower, lasting.upper) == pytest.approx((without.lower, without.upper), rel=1e-4)


def test_failures_in_the_order_of_a_number_give_one_limit():
    found = core.fit_cox(core.Sample(np.arange(1, 9), factors={"load": -np.arange(8)}))

    def loglik(slope):
        return sum(-np.log(np.exp(-slope * np.arange(left)).sum()) for left in range(1, 9))

    lower = optimize.brentq(lambda slope: loglik(slope) + Z**2 / 2, 0, 9)
    ratio = found.ratio("load")
    assert (ratio.lower, ratio.estimate) == (pytest.approx(np.exp(lower), rel=1e-5), np.inf)


@pytest.mark.parametrize("seed", range(3))
def test_partial_likelihood_and_concordance_by_slow_loops(seed):
    sample = random_sample(seed)
    found = core.fit_cox(sample, ["x", "kind"], strata="site")
    rows = sample.to_frame().assign(time=sample.time, failed=sample.event)
    rows = rows.loc[rows.index.repeat(rows["count"])]
    slopes = found.coefficients
    rows["risk"] = np.exp(slopes["x"] * rows.x + slopes["kind=b"] * (rows.kind == "b"))
    loglik, scores = 0, []
    for (site, t), tie in rows[rows.failed].groupby(["site", "time"], observed=True):
        at_risk = rows[(rows.site == site) & (rows.entry < t) & (rows.time >= t)]
        rivals = at_risk.risk[(at_risk.time > t) | ~at_risk.failed]
        for gone, risk in enumerate(tie.risk):
            loglik += np.log(risk / (at_risk.risk.sum() - gone / len(tie) * tie.risk.sum()))
            scores += [(np.sign(risk - other) + 1) / 2 for other in rivals]
    assert (found.loglik, found.concordance) == pytest.approx((loglik, np.mean(scores)))


@pytest.mark.parametrize(
    "family", [core.Weibull, core.Lognormal, core.Loglogistic, core.Exponential]
)
def test_aft_with_every_kind_of_row_against_scipy(family):
    given = random_sample(5)
    lower = np.where(np.arange(40) % 3 == 0, given.time - 2, given.time) * (np.arange(40) != 7)
    sample = core.Sample.from_intervals(
        np.where(given.event, lower, given.time),
        given.upper,
        entry=given.entry,
        count=given.count,
        factors=given.factors,
    )
    law = {core.Lognormal: stats.norm, core.Loglogistic: stats.logistic}.get(family, stats.gumbel_l)
    x, exact = sample.factors.x.to_numpy(), sample.lower == sample.upper

    def minus_loglik(point):
        z = law(point[0] + point[1] * x, 1 if family is core.Exponential else point[2])
        with np.errstate(divide="ignore"):
            low, high, entry = np.log([sample.lower, sample.upper, sample.entry])
            each = np.where(exact, z.logpdf(low) - low.clip(0), np.log(z.sf(low) - z.sf(high)))
        return -sample.count @ (each - z.logsf(entry))

    found = core.fit_aft(sample, family, ["x"])
    point = np.array([*found.coefficients.values(), found.sigma])[: 2 + (found.sigma != 1)]
    assert found.loglik == pytest.approx(-minus_loglik(point))
    steps = 1e-4 * np.eye(point.size)
    slope = [minus_loglik(point + a) - minus_loglik(point - a) for a in steps]
    assert_allclose(slope, 0, atol=1e-7)
    curvature = [
        [
            sum(i * j * minus_loglik(point + i * a + j * b) for i in (1, -1) for j in (1, -1))
            / 4e-8
            for a in steps
        ]
        for b in steps
    ]
    errors = np.sqrt(np.diag(np.linalg.inv(curvature)))[:2]
    assert_allclose(list(found.standard_errors.values()), errors, rtol=1e-4)


def test_a_life_cut_into_spells_is_the_same_life():
    whole = with_factors("capacitor.csv")
    frame, half = whole.factors, whole.time / 2
    spells = core.Sample(
        np.append(half, whole.time),
        np.append(0 * half, whole.event),
        entry=np.append(0 * half, half),
        factors=pd.concat([frame, frame]),
    )
    r = R_FACTORS["cox"]["capacitor"]
    same(core.fit_cox(spells).coefficients, r["coef"], 1e-8)
    assert core.fit_cox(spells).concordance == pytest.approx(r["concordance"])


@pytest.mark.parametrize("fit", [core.fit_cox, core.fit_aft])
@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_units_of_time_and_of_a_factor_change_nothing(fit, unit):
    sample = with_factors("capacitor.csv")
    moved = core.Sample(sample.time * unit, sample.event, factors=(sample.factors + 1e6) / unit)
    found, expected = fit(moved).ratio("volts", step=50 / unit), fit(sample).ratio("volts", step=50)
    assert (found.lower, found.upper) == pytest.approx((expected.lower, expected.upper), rel=1e-6)


def test_a_ratio_that_turns_with_age_is_seen_in_its_stretches():
    shares = np.linspace(0.001, 0.999, 600)
    lives = [core.Weibull(shape, 1).quantile(shares) for shape in (1, 2)]
    found = core.fit_cox(
        core.Sample(np.concatenate(lives), factors={"new": np.repeat([0, 1], 600)})
    )
    steps = found.ratio_by_age("new").iloc[1:-1]
    assert_allclose(steps.estimate, steps.start + steps.end, rtol=0.03)  # 2t, in mid-stretch
    assert found.proportional("new").pvalue < 1e-6


def test_each_kind_wears_out_while_the_fleet_seems_to_improve():
    generator = np.random.default_rng(2)
    x = generator.normal(size=1500)
    sample = core.Sample(generator.weibull(1.5, 1500) * np.exp(-2 * x), factors={"x": x})
    unit = core.fit_cox(sample).at(x=0.5)
    assert core.hazard_trend(core.spline_hazard(sample)).trend == "DFR"
    assert core.hazard_trend(unit).trend == "IFR"
    truth, t = core.Weibull(1.5, np.exp(-1)), np.array([0.05, 0.3, 1])
    band = core.band(unit, lambda model: model.hazard(t))
    assert ((band.lower < truth.hazard(t)) & (truth.hazard(t) < band.upper)).all()
    assert_allclose(core.aging_intensity(unit, t), 1.5, rtol=0.08)
    for found, value in (
        (unit.life(0.5), truth.quantile(0.5)),
        (unit.mean_life(), core.mean_life(truth)),
    ):
        assert found.lower < value < found.upper < 1.2 * found.lower


def test_values_outside_the_data_are_named():
    x = np.linspace(0, 1, 50)
    factors = {"a": x, "b": x + 0.02 * np.sin(50 * x)}
    found = core.fit_cox(core.Sample(2 + np.cos(np.arange(50)), factors=factors))
    assert found.beyond_data(a=0.5, b=0.5) == []
    assert '"a" at 2 is outside' in found.beyond_data(a=2, b=0.5)[0]
    assert "combination" in found.beyond_data(a=0.1, b=0.9)[0]
    with pytest.raises(core.InputError, match='each of "a" and "b"'):
        found.at(a=1)


@pytest.mark.parametrize("fit", [core.fit_cox, core.fit_aft])
@pytest.mark.parametrize(
    ("extra", "said"),
    [
        (lambda f: 3.0 + 0 * f.volts, '"extra" is the same in every row'),
        (lambda f: 2 * f.volts + 1, '"extra" repeats "volts"'),
        (lambda f: f.volts - f.celsius, '"extra" follows from "celsius" and "volts"'),
        (lambda f: f.volts.map("V{}".format), '"extra" repeats "volts"'),
        (lambda f: np.nan * f.volts, '"extra" is missing so often'),
        (lambda f: f.index.astype(str), '"extra" has 64 levels.*32 failures are too few'),
    ],
)
def test_each_refusal_names_its_column(fit, extra, said):
    sample = with_factors("capacitor.csv")
    with pytest.raises(core.InputError, match=said):
        fit(sample.with_factors(sample.factors.assign(extra=extra)))


def test_other_refusals_and_the_note_on_missing_values():
    assert core.fit_cox(with_factors("pbc.csv"), ["age", "copper"]).notes == [
        '108 of 418 units are left out for a missing value in "copper".'
    ]
    many = core.Sample(np.arange(1, 2001), factors={"lot": (np.arange(2000) % 200).astype(str)})
    early = core.Sample([1, 1, 2, 3, 4, 5], [0, 0, 1, 1, 1, 1], factors={"k": list("bbaaaa")})
    exact = core.Sample(np.exp(np.arange(6)), factors={"x": np.arange(6)})
    for call, said in (
        (lambda: core.fit_cox(many), "the limit is 100"),
        (lambda: core.fit_cox(early), '"k" has a level that is never seen'),
        (lambda: core.fit_aft(exact), '"x" would explain every life'),
        (lambda: core.fit_cox(with_factors("coatings.csv")), "Use fit_aft"),
        (lambda: core.fit_cox(core.Sample([1, 2, 3])), "has no factors"),
        (lambda: core.fit_cox(many, ["load"]), 'no factor "load"'),
        (lambda: core.fit_aft(exact, core.Gamma), "family must be"),
        (lambda: core.Sample([1, 2], factors={"x": [1]}), "has length 1"),
        (lambda: core.Sample([1, 2], factors={"x": [1, np.inf]}), "infinite in row 2"),
    ):
        with pytest.raises(core.InputError, match=said):
            call()


def test_factors_follow_their_rows():
    sample = core.Sample([1, 2, 3], [1, 0, 1], mode=["a", "", "b"], factors={"x": [7, 8, 9]})
    assert sample.failures_only().factors.x.tolist() == [7, 9]
    assert sample.from_age(1.5).factors.x.tolist() == [8, 9]
    assert sample.rounded(1, "end").modes["b"].factors.x.tolist() == [7, 8, 9]


def slow_cox(sample, strata=0):
    """The maximum for one factor and no ties, with each risk set summed on the log scale."""
    x, layer = sample.factors.iloc[:, 0].to_numpy(), strata + np.zeros(sample.time.size)
    sets = [
        (at, (sample.entry < t) & (sample.time >= t) & (layer == layer[at]))
        for at, t in enumerate(sample.time)
        if sample.event[at]
    ]
    best = optimize.minimize_scalar(
        lambda b: sum(special.logsumexp(b * (x[rows] - x[at])) for at, rows in sets), (0.5, 1)
    )
    return best.x, -best.fun


@pytest.mark.parametrize("case", ["first fails", "missing code", "strata", "drift"])
def test_risks_too_unlike_for_running_sums(case):
    generator = np.random.default_rng(0)
    x, event, strata = generator.normal(size=90), np.ones(90), None
    time, entry = generator.weibull(2, 90) * np.exp(-x / 2), np.zeros(90)
    if case == "first fails":
        x[time.argmin()] = 99_999
    elif case == "missing code":
        x[0], event[0] = -1e9, 0
    elif case == "strata":
        time, strata = generator.weibull(5, 90) * np.exp(-3 * x), "lot"
    else:
        entry = np.arange(90) // 15 * 10.0
        time, x = entry + time, x + 5 * entry
    sample = core.Sample(time, event, entry=entry, factors={"x": x, "lot": np.arange(90) % 3})
    found = core.fit_cox(sample, ["x"], strata=strata)
    expected = slow_cox(sample, np.arange(90) % 3 if strata else 0)
    assert (found.coefficients["x"], found.loglik) == pytest.approx(expected, rel=1e-6)
    assert 1 < found.ratio("x").lower < found.ratio("x").upper < np.inf


@pytest.mark.parametrize("family", [core.Weibull, core.Lognormal, core.Exponential])
def test_a_level_that_all_failed_before_the_first_look_has_one_limit(family):
    sample = core.Sample.from_intervals(
        [0] * 5 + [2, 3, 4, 5], [1] * 5 + [2, 3, 4, 5], factors={"d": list("bbbbbaaaa")}
    )
    ratio = core.fit_aft(sample, family).ratio("d=b")
    assert 0 == ratio.estimate < ratio.upper < 1
    groups = {85: sample.take(np.arange(5)), 60: sample.take(np.arange(5, 9))}
    with pytest.raises(core.InputError, match="no bound on the effect of stress"):
        core.fit_stress(groups, "arrhenius", family)


def test_a_decision_goes_by_the_kinds_own_aging_and_not_the_pools():
    time = np.random.default_rng(0).weibull(1.6, 600) * 5.0 ** (np.arange(600) % 4)
    unit = core.fit_cox(core.Sample(time, factors={"k": list("abcd") * 150})).at(k="a")
    assert core.best_replacement(unit.smooth, 1, 10).pays
    assert not core.best_burn_in(unit).fall_shown


def test_the_ratios_by_age_count_a_unit_only_from_its_entry():
    """Against the partial likelihood of each stretch, by a plain loop."""
    generator = np.random.default_rng(4)
    new = np.repeat([0, 1], 150)
    entry = generator.uniform(0, 2, 300) * new
    time = entry + generator.exponential(1, 300)
    steps = core.fit_cox(core.Sample(time, entry=entry, factors={"new": new})).ratio_by_age("new")

    def score(ratio, start, end):
        total = 0
        for failed in np.flatnonzero((time > start) & (time <= end)):
            at_risk = new[(entry < time[failed]) & (time >= time[failed])]
            total += new[failed] - np.average(at_risk, weights=ratio**at_risk)
        return total

    assert len(steps) > 2
    for step in steps.itertuples():
        assert score(step.estimate, step.start, step.end) == pytest.approx(0, abs=1e-5)
