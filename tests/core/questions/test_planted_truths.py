"""Each kind of finding, on data whose truth is planted: its direction, its number and its limits.

Lives stand at even steps through their law, so an estimate is close to the truth. The limits are
checked against the textbook's large-sample formulas, and all is read from the sentence itself.
"""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special

import core

Z = 1.96
NUMBER = r"(\d[\d,]*(?:\.\d+)?)"


def weibull(shape, scale, size):
    return scale * (-np.log1p(-(np.arange(size) + 0.5) / size)) ** (1 / shape)


def table(**groups):
    parts = [pd.DataFrame({"hours": lives, "design": name}) for name, lives in groups.items()]
    frame = pd.concat(parts, ignore_index=True).assign(failed=1)
    return frame if len(groups) > 1 else frame.drop(columns="design")


def read(finding, pattern):
    """The numbers at each # of a pattern. A ~ stands for an estimate's limits in brackets."""
    regex = re.escape(pattern).replace(r"\~", r"\(#\ to\ #\)").replace(r"\#", "#")
    found = re.search(regex.replace("#", NUMBER), finding.text)
    assert found, finding.text
    return [float(each.replace(",", "")) for each in found.groups()]


def about(values, rel):
    return pytest.approx(values, rel=rel)


def on_log_scale(estimate, error):
    return [estimate, estimate * np.exp(-Z * error), estimate * np.exp(Z * error)]


@pytest.mark.parametrize("order", [("Old", "New"), ("New", "Old")])
def test_the_design_with_the_lower_hazard_wins(order):
    lives = {"Old": weibull(1, 100, 200), "New": weibull(1, 250, 200)}
    found = core.findings(table(**{name: lives[name] for name in order}))["groups"]
    assert found.status == "found"
    assert found.text.startswith("New lasts longer than Old.")
    assert found.numbers["winner"] == "New"
    assert read(found, "rate is # times as high ~") == about(on_log_scale(0.4, 0.108), 0.05)
    end, gap, lower, upper = read(found, "Up to # hours, its mean life is # hours longer ~")
    new, old = (np.minimum(lives[name], end) for name in ("New", "Old"))
    margin = Z * np.sqrt((new.var() + old.var()) / 200)
    truth = 250 * -np.expm1(-end / 250) - 100 * -np.expm1(-end / 100)
    assert [gap, lower, upper] == about([truth, truth - margin, truth + margin], 0.04)


def test_a_small_gap_in_a_small_test_stays_open():
    found = core.findings(table(A=weibull(1, 100, 30), B=weibull(1, 120, 30)))["groups"]
    assert (found.status, found.numbers["winner"]) == ("open", None)
    assert "cannot tell whether A or B lasts longer" in found.text
    limits = on_log_scale(1.2, np.sqrt(2 / 30))[1:]
    assert read(found, "is between # and # times that of B") == about(limits, 0.06)


def test_each_design_leads_on_its_own_side_of_a_crossing():
    found = core.findings(table(A=weibull(4, 100, 300), B=weibull(0.8, 100, 300)))["groups"]
    assert "The curves cross" in found.text
    assert 70 < read(found, "A leads from # to #")[1] <= 100
    assert 100 <= read(found, "B leads from #")[0] < 130


def test_many_designs_are_ranked_from_the_best():
    scales = {"A": 100, "B": 300, "C": 50, "D": 110}
    found = core.findings(table(**{n: weibull(2, scale, 80) for n, scale in scales.items()}))
    assert found["groups"].text.startswith(
        "B ranks first, and C last. B clearly lasts longer than all the others."
    )
    end, gap, lower, upper = read(
        found["groups"], "Up to # hours, the mean life of B exceeds that of C by # hours ~"
    )
    best, worst = (s * np.sqrt(np.pi) / 2 * special.erf(end / s) for s in (300, 50))
    assert lower < gap == about(best - worst, 0.02)
    assert gap < upper
    first, *_, last = read(found["life"], "from # hours ~ for B to # hours")
    assert [first, last] == about([300 * np.log(2) ** 0.5, 50 * np.log(2) ** 0.5], 0.02)


def with_factor(hazard_ratio, shape=1.0):
    """Units with a coating, in two designs that are alike."""
    scales = {"no": 100, "yes": 100 / hazard_ratio ** (1 / shape)}
    parts = [
        table(A=weibull(shape, scale, 100), B=weibull(shape, scale * 1.001, 100)).assign(coated=way)
        for way, scale in scales.items()
    ]
    return core.findings(pd.concat(parts), group="design", known="coated")


@pytest.mark.parametrize("ratio", [0.5, 2])
def test_a_factor_gets_its_hazard_ratio(ratio):
    found = with_factor(ratio)["factors"]
    assert (found.status, found.numbers["matter"]) == ("found", ["coated"])
    told = read(found, "With coated = yes, it is # times that with coated = no ~")
    assert told == about(on_log_scale(ratio, 0.105), 0.05)


def test_a_design_that_only_seems_better_loses_with_the_cause_held_fixed():
    """B doubles the hazard, but mostly had the light load, which divides it by ten."""
    cells = [("A", "heavy", 10, 180), ("A", "light", 100, 20)]
    cells += [("B", "heavy", 5, 20), ("B", "light", 50, 180)]
    parts = [
        pd.DataFrame({"hours": weibull(1, scale, size), "failed": 1, "design": name, "duty": duty})
        for name, duty, scale, size in cells
    ]
    found = core.findings(pd.concat(parts), group="design", known="duty")["groups"]
    assert found.text.startswith("A lasts longer than B.")
    assert "duty held fixed; without that, B seems better" in found.text
    assert read(found, "rate is # times as high ~") == about(on_log_scale(0.5, 0.17), 0.08)


def test_the_median_and_the_b10_have_the_limits_of_order_statistics():
    found = core.findings(table(A=weibull(2, 1000, 400)))["life"]
    for share, pattern in ((0.5, "median life is # hours ~"), (0.1, "10% failed by # hours ~")):
        shares = share + np.array([0, -Z, Z]) * np.sqrt(share * (1 - share) / 400)
        assert read(found, pattern) == about(1000 * np.sqrt(-np.log1p(-shares)), 0.02)


def test_where_few_fail_the_share_has_binomial_limits():
    lives = weibull(1, 1000, 1000)
    frame = pd.DataFrame({"hours": np.minimum(lives, 200), "failed": (lives < 200) * 1})
    age, *told = read(core.findings(frame)["life"], "By # hours, #% failed ~")
    share = -np.expm1(-age / 1000)
    margin = Z * np.sqrt(share * (1 - share) / 1000)
    assert told == about(100 * np.array([share, share - margin, share + margin]), 0.02)


@pytest.mark.parametrize(
    ("shape", "trend", "words"), [(2.5, "IFR", "It wears out"), (0.5, "DFR", "It improves")]
)
def test_a_weibull_ages_as_its_shape_says(shape, trend, words):
    found = core.findings(table(A=weibull(shape, 1000, 400)))["aging"]
    assert (found.status, found.numbers["trend"]) == ("found", trend)
    assert words in found.text
    late, ratio, early, lower, upper = read(
        found, "At # hours the failure rate is # times that at # hours ~"
    )
    assert lower < (late / early) ** (shape - 1) < upper
    assert lower < ratio == about((late / early) ** (shape - 1), 0.2)


def test_a_bathtub_is_not_a_hump():
    shares = (np.arange(600) + 0.5) / 600
    laws = {"bathtub": core.AdditiveWeibull(1, 0.5, 0.5, 6), "hump": core.Lognormal(0, 1.0)}
    for name, law in laws.items():
        assert f"(a {name})" in core.findings(table(A=law.quantile(shares)))["aging"].text


def test_each_group_gets_its_own_trend():
    found = core.findings(table(A=weibull(3, 1000, 200), B=weibull(0.5, 100, 200)))["aging"]
    assert found.numbers["trends"] == {"A": "IFR", "B": "DFR"}
    assert "rises for A, and falls for B" in found.text


def test_wear_shows_with_a_factor_held_fixed():
    found = with_factor(4, shape=2)["aging"]
    assert found.text.startswith("All else equal, it wears out.")
    late, _, early, lower, upper = read(
        found, "At # hours the failure rate is # times that at # hours ~"
    )
    assert lower < late / early < upper


def test_the_family_has_its_parameters():
    found = core.findings(table(A=weibull(2.5, 1000, 400)))["law"]
    told = read(found, "A Weibull fits, with shape # ~ and scale # hours ~")
    # The standard errors of the logarithms are 0.78/√n and 1.053/(shape √n).
    assert told == about([*on_log_scale(2.5, 0.039), *on_log_scale(1000, 0.0211)], 0.01)


def test_two_populations_have_their_share_and_their_lives():
    found = core.findings(table(A=[*weibull(3, 10, 60), *weibull(3, 1000, 240)]))["populations"]
    share, lower, upper, weak, *_ = read(found, "#% of the units ~ have a median life of # hours")
    margin = 100 * Z * np.sqrt(0.2 * 0.8 / 300)
    assert [share, lower, upper] == about([20, 20 - margin, 20 + margin], 0.03)
    medians = [weak, *read(found, "the rest of # hours")]
    assert medians == about(np.array([10, 1000]) * np.log(2) ** (1 / 3), 0.02)


def test_the_commonest_mode_has_its_share_and_each_mode_its_trend():
    generator = np.random.default_rng(1)
    wear, flaw = 100 * generator.weibull(4, 600), 2000 * generator.weibull(0.5, 600)
    lives, modes = np.minimum(wear, flaw), np.where(wear < flaw, "wear", "flaw")
    found = core.findings(pd.DataFrame({"hours": lives, "mode": modes}), mode="mode")["modes"]
    assert found.text.startswith(f"The commonest mode is “wear”, with {(wear < flaw).sum()} of")
    assert found.numbers["trends"] == {"wear": "IFR", "flaw": "DFR"}
    age, *told = read(found, "By # hours, it takes #% of all units ~")
    share = np.mean((wear < flaw) & (lives <= age))
    margin = Z * np.sqrt(share * (1 - share) / 600)
    assert told == about(100 * np.array([share, share - margin, share + margin]), 0.01)


def test_life_at_the_stress_in_use_follows_the_planted_power_law():
    def scale(volts):
        return 1e3 * (10 / volts) ** 3

    parts = [table(A=weibull(2, scale(v), 60)).assign(volts=v) for v in (10, 20, 40)]
    found = core.findings(pd.concat(parts), group="volts", use=5)
    b10, lower, upper = read(found["stress"], "10% would have failed by # hours ~")
    assert lower < b10 == about(scale(5) * np.sqrt(-np.log(0.9)), 0.03)
    assert b10 < upper
    # The slope on ln(volts) has the standard error 1/(shape · √n · its standard deviation).
    error = np.log(8) / (2 * np.sqrt(180) * np.log([10, 20, 40]).std())
    told = read(found["stress"], "Life there is # times that at 40 volts ~")
    assert told == about(on_log_scale(512, error), 0.05)
    assert found["aging"].text.startswith("At a given stress, it wears out.")
    assert read(found["aging"], "shape is # ~") == about(on_log_scale(2, 0.058), 0.02)


def test_replacement_gets_the_age_and_the_saving_of_the_law():
    def cost(age):
        alive = 1000 * special.gamma(4 / 3) * special.gammainc(1 / 3, (age / 1000) ** 3)
        return (1 + 4 * -np.expm1(-((age / 1000) ** 3))) / alive

    best = optimize.minimize_scalar(cost, bounds=(100, 2000), method="bounded")
    found = core.findings(table(A=weibull(3, 1000, 500)), costs=(1, 5))["replacement"]
    saving = found.numbers["saving"]
    assert found.numbers["age"] == about(best.x, 0.05)
    assert saving["lower"] < 1 - best.fun / cost(1e5) < saving["upper"]
    assert saving["estimate"] == about(1 - best.fun / cost(1e5), 0.03)
    assert read(found, "saves #%") == about([100 * saving["estimate"]], 0.02)


def fleet(name, shape, each, size=20):
    """A power law with `each` repairs for a unit by the age 1,000, dealt out in turn."""
    ages = 1000 * ((np.arange(each * size) + 0.5) / (each * size)) ** (1 / shape)
    units = np.append(np.random.default_rng(2).integers(size, size=ages.size), np.arange(size))
    return pd.DataFrame(
        {
            "machine": [f"{name}{unit}" for unit in units],
            "hours": np.append(ages, np.full(size, 1000)),
            "event": np.append(np.ones(ages.size, int), np.zeros(size, int)),
            "design": name,
        }
    )


def of_repairs(*fleets):
    frame = pd.concat(fleets)
    frame = frame if frame["design"].nunique() > 1 else frame.drop(columns="design")
    return core.findings(frame, id="machine", status="event", failed=[1])


@pytest.mark.parametrize(("shape", "pace"), [(2, "faster"), (0.5, "more slowly")])
def test_repairs_have_their_trend_their_rate_and_their_forecast(shape, pace):
    frame = fleet("A", shape, 10)
    found = of_repairs(frame)
    assert found["trend"].text.startswith(f"Repairs come {pace} with age.")
    assert read(found["trend"], "shape is # ~") == about(on_log_scale(shape, 200**-0.5), 0.04)
    gap, lower, upper = read(found["trend"], "time between failures (MTBF) is # hours ~")
    assert lower < gap == about(100 / shape, 0.02)
    assert gap < upper
    error = frame.groupby("machine")["event"].sum().std() / np.sqrt(20) / 10
    told = read(found["repairs"], "the mean is # repairs for each unit ~")
    assert told == about(on_log_scale(10, error), 0.03)
    ahead, count, lower, upper = read(
        found["repairs"], "further # hours, expect about # more in all ~"
    )
    assert lower < count == about(200 * ((1 + ahead / 1000) ** shape - 1), 0.05)
    assert count < upper


def test_the_fleet_with_fewer_repairs_is_named_and_more_pairs_widen_the_limits():
    pattern = "B has fewer repairs than A: # times as many at the same age ~"
    two = read(of_repairs(fleet("A", 1, 10), fleet("B", 1, 4))["fleets"], pattern)
    three = read(
        of_repairs(fleet("A", 1, 10), fleet("B", 1, 4), fleet("C", 1, 7))["fleets"], pattern
    )
    assert two[1] < two[0] == three[0] == 0.4 < two[2]
    # Three pairs share 5%, so 1.96 standard errors become 2.39.
    assert np.log(three[2] / three[1]) / np.log(two[2] / two[1]) == about(2.39 / 1.96, 0.06)


def test_the_unit_with_the_most_repairs_is_named():
    found = of_repairs(fleet("A", 1, 5), fleet("Lemon", 1, 30, size=1).assign(design="A"))["units"]
    assert found.numbers["units"] == ["Lemon0"]
    assert read(found, "It had #, where the others' rate gives #") == [30, 5]


def test_the_doubt_counts_what_is_left():
    lives = weibull(1, 1000, 200)
    frame = pd.DataFrame({"hours": np.minimum(lives, 357), "failed": (lives < 357) * 1})
    assert read(core.findings(frame)["doubt"], "The data end at # hours, with #% still") == [
        357,
        70,
    ]


def shape_with_pvalue(pvalue, size=100):
    def excess(shape):
        sample = core.Sample(weibull(shape, 100, size))
        return np.log(core.aging_evidence(sample, brief=True).constant_pvalue / pvalue)

    return optimize.brentq(excess, 1.1, 1.6, xtol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("pvalue", "status"), [(0.016, "hint"), (0.004, "found")])
def test_the_later_questions_share_their_chance_of_error(pvalue, status):
    """Aging, populations and the family come after the groups, so each is tested at 2.5% / 3."""
    lives = weibull(shape_with_pvalue(pvalue), 100, 100)
    found = core.findings(table(A=lives[::2], B=lives[1::2]))["aging"]
    assert (found.numbers["trend"], found.status) == ("IFR", status)
    assert core.findings(table(A=lives))["aging"].status == "found", "as the main question"


@pytest.mark.slow
def test_groups_share_the_chance_of_error_in_their_trends():
    lives = weibull(shape_with_pvalue(0.0065), 100, 100)
    assert core.findings(table(A=lives, B=weibull(1, 1000, 100)))["aging"].status == "hint"


def test_the_break_even_ratio_keeps_its_own_age_and_saving():
    lives = weibull(3, 1000, 40)
    numbers = core.findings(table(A=lives))["replacement"].numbers
    assert numbers["saving"] == 0.05
    shown = numbers["shown_to_pay"]
    assert shown["cost_ratio"] >= 0.9 * numbers["cost_ratio"]["estimate"]
    assert shown["saving"]["lower"] > 0


def test_many_designs_are_ranked_with_the_site_held_fixed():
    """Alpha is the best at either site, but most of its units work at the harsh one."""
    parts = [
        table(A=weibull(1, scale * harshness, size)).assign(supplier=name, site=site)
        for name, scale, harsh in (("Alpha", 200, 180), ("Bravo", 140, 20), ("Cobalt", 100, 20))
        for site, harshness, size in (("sea", 0.2, harsh), ("land", 1, 200 - harsh))
    ]
    found = core.findings(pd.concat(parts), group="supplier")["groups"]
    assert found.numbers["against"] == "Cobalt"
    assert found.numbers["hazard_ratios"]["Alpha"]["estimate"] == about(0.5, 0.05)


@pytest.mark.parametrize("level", [0.8, 0.99])
def test_without_a_stress_in_use_life_is_given_at_the_mildest(level):
    parts = [table(A=weibull(2, 1e6 / v**3, 200)).assign(volts=v) for v in (20, 10)]
    found = core.findings(pd.concat(parts), group="volts", level=level)["stress"]
    assert found.text.startswith("At 10 volts, the mildest tested")
    # The level's own 200 lives give the scale, and all 400 give the shape.
    error = np.sqrt(1 / 200 + 0.608 / 400 * (np.log(-np.log(0.9)) - 0.423) ** 2) / 2
    truth, margin = 1000 * np.sqrt(-np.log(0.9)), special.ndtri((1 + level) / 2) * error
    told = read(found, "by # hours ~")
    assert told == about(truth * np.exp([0, -margin, margin]), 0.015)


@pytest.mark.slow
def test_several_stresses_share_the_chance_of_error():
    """Alone, the slope on volts would have z = 2.1, which is p = 0.036."""
    parts = [
        table(A=weibull(1, 100 * np.exp(-0.21 * (volts == 20)), 100)).assign(volts=volts, load=load)
        for volts in (10, 20)
        for load in (5, 8)
    ]
    assert core.findings(pd.concat(parts))["stress"].status == "open"


def test_a_factor_that_comes_after_the_designs_must_pass_a_stricter_level():
    """The site has z = 2.5, which is p = 0.012, or 0.025 as one of two factors."""
    parts = [
        table(A=weibull(1, 100 * scale, 100)).assign(design=design, site=site)
        for design in "AB"
        for site, scale in (("sea", 1), ("land", np.exp(0.25)))
    ]
    assert core.findings(pd.concat(parts))["factors"].status == "hint"
