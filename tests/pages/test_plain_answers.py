"""An answer names its data, its group and its defaults, on the screen and in an export."""

import io
import re

import numpy as np
import pandas as pd
import pytest

import core
from core.charts.drawing import specification
from pages.ui import registry
from pages.ui.frame.abbreviations import key_to
from pages.ui.frame.exports import as_csv
from pages.ui.screen import display
from tests.pages.harness import Visit, result, results, texts


def test_the_rows_of_views_have_at_most_38_entries():
    assert sum(len(page.views) for page in registry.pages().values()) <= 38


@pytest.mark.parametrize(("page", "tab"), [("start", "lookup"), ("decisions", "replace")])
def test_an_answer_on_one_of_several_groups_names_it(page, tab):
    assert result(page, tab, subject="hoel").answer.startswith("Control: ")
    assert result(page, tab, subject="hoel", group=2).answer.startswith("Germ-free: ")
    assert not re.match(r"[\w ]+: ", result(page, tab, subject="aarset").answer)


@pytest.mark.parametrize(
    ("page", "tab", "given"),
    [
        ("decisions", "replace", "failure_cost=20&planned_cost=2"),
        ("repairs", "next", "overhaul_cost=0.4&repair_cost=2"),
        ("factors", "stress", "use=22"),
    ],
)
def test_an_answer_says_when_it_rests_on_a_default(page, tab, given):
    assert re.search("No [a-z ]+ (was|were) given", result(page, tab).answer)
    assert "given" not in result(page, tab, given).answer


def test_a_forecast_is_for_the_time_that_was_asked_for():
    link = "subject=distribution&family=exponential&exponential.rate=0.001&fleet=100 at 0"
    answer = result("decisions", "forecast", link, period=365).answer
    assert "**30.6 failures** in the next 365" in answer  # 100 (1 - exp(-0.365))


def test_a_percentage_means_the_same_as_its_share():
    shares, percentages = (
        result("decisions", "demonstration", reliability=reliability, confidence=confidence).answer
        for reliability, confidence in ((0.99, 0.95), (99, 95))
    )
    assert shares == percentages
    assert "Test 299 units" in shares  # ln 0.05 / ln 0.99 is 298.07.


def test_two_designs_go_by_their_names():
    for where, found in results(subject="gehan", pages=["two_designs"]).items():
        exported = [each.numbers().to_csv() for each in found.blocks if hasattr(each, "numbers")]
        said = " ".join([*texts(found), *exported])
        assert not re.search(r"\b(First|Second)\b|: (first|second)\b", said), where


def test_the_weibull_is_given_even_where_another_family_fits_better():
    """Smith and Naylor's fit to the glass fibers has the shape 5.78 and the scale 1.63."""
    answer = result("start", "fits", subject="glass_fiber").answer
    assert re.search(
        r"Weibull, which the data contradict, has the shape 5\.78 .* scale 1\.63", answer
    )


def test_a_class_is_defined_once_on_a_screen():
    found = result("order_statistics", "survival")
    assert "failure rate ratio decreases (DFRR)" in found.answer
    assert "DFRR" not in key_to(found)
    assert "IFRR: increasing failure rate ratio" in key_to(result("relative_aging", "table"))


def test_the_csv_of_look_up_has_the_answer_its_limits_the_level_and_the_data(monkeypatch):
    drawn = []
    monkeypatch.setattr(display, "draw", lambda found, own: drawn.append(found))
    Visit(subject="hoel", tab="lookup", group=2, level=90, age=500)
    frame = pd.read_csv(io.BytesIO(as_csv(drawn[-1].more[0].numbers(), drawn[-1].source)))
    first = frame.iloc[0]
    assert first["Estimate, lower"] < first["Estimate"] < first["Estimate, upper"]
    assert (first["Data"], first["Confidence level"]) == ("Hoel's mice: Germ-free", "90%")
    assert f"At 500 days, {100 * first['Estimate']:.3g}% are still alive" in first["Answer"]


def test_the_export_of_a_finding_states_that_finding():
    found = result("start", "findings", subject="gehan")
    assert found.source_of(found.cards[0].picture).answer.startswith(
        "6-MP stays in remission longer"
    )


def test_long_names_that_differ_only_at_the_end_are_told_apart_in_a_legend():
    names = [f"Supplier Nordwerk GmbH bearing 6204-2RS rev {each}" for each in "AB"]
    rows = "".join(f"{name},{t}\n" for name in names for t in range(1, 9))
    figure = result("two_designs", "verdict", upload=f"design,hours\n{rows}").shown[0]
    texts = specification(figure)["datasets"]["styles"]["lines_texts"][0].as_py().split("\n")
    assert [(len(text), text[-5:]) for text in texts] == [(35, "rev A"), (35, "rev B")]


def test_a_mean_of_0_is_explained_where_its_class_is_shown():
    found = result("weighted_means", "classes", "subject=distribution&family=lognormal")
    assert "The harmonic mean is 0 here" in found.warnings[0]


def test_an_age_that_the_first_failure_overshoots_is_not_said_to_be_past_the_data():
    """One failure among eight units is already more than 10%."""
    rows = "hours,failed\n439,1\n904,1\n1092,1\n1103,1\n" + "1105,0\n" * 4
    (warning,) = result("start", "lookup", upload=rows).warnings
    assert "give only an upper limit for the age by which 10% failed" in warning


def test_the_probability_plot_gives_the_scale_with_its_unit_unless_it_is_far_past_the_data():
    assert "scale 987 days" in result("start", "paper", subject="leukemia").answer
    answer = result("start", "paper", subject="circuits").answer
    assert "shape 0.2 " in answer
    assert "scale" not in answer


def test_a_gain_in_mean_life_has_a_unit_and_a_gain_in_chance_has_none():
    assert re.search(r"a gain of [\d.]+ hours", result("decisions", "burn_in").answer)
    assert re.search(r"a gain of [\d.]+ \(", result("decisions", "burn_in", mission=10).answer)


def test_a_system_that_nobody_gave_is_called_an_example():
    assert "is an example" in result("order_statistics", "structure").answer
    own = result("order_statistics", "structure", structure_pump="series(pump, valve)")
    assert "is an example" not in own.answer


def test_one_cost_that_is_given_does_not_make_the_other_look_given():
    answer = result("decisions", "replace", planned_cost=300).answer
    assert "No cost was given for a failure, so this assumes 10." in answer
    answer = result("repairs", "next", repair_cost=500).answer
    assert "No cost was given for an overhaul, so this assumes 4." in answer


def weibull_lives(shape, size):
    """Lives at evenly spaced shares of a Weibull with the scale 1,000."""
    return 1000 * (-np.log1p(-(np.arange(size) + 0.5) / size)) ** (1 / shape)


def as_file(lives):
    return "hours\n" + "\n".join(f"{each:.2f}" for each in lives)


def test_a_best_age_before_the_first_failure_is_called_an_extrapolation():
    rows = as_file(weibull_lives(3, 40))  # The first is at 233 hours.
    early = result("decisions", "replace", upload=rows, failure_cost=5000)
    assert "before the first failure, at 233 hours" in " ".join(early.warnings)
    late = result("decisions", "replace", upload=rows, failure_cost=3)
    assert "first failure" not in " ".join(late.warnings)


def test_no_unit_is_said_to_outlast_data_in_which_all_failed():
    found = result("decisions", "replace", upload=as_file(weibull_lives(2, 20)))
    assert "Few units reached the oldest ages" in found.warnings[0]
    assert "Many units outlast" in result("decisions", "replace", subject="genfan").warnings[0]


def test_a_finding_on_replacement_names_its_costs():
    found = core.findings(core.Sample(weibull_lives(3, 40)), costs=(300, 5000))["replacement"]
    assert "a failure costs 5,000 and a planned replacement 300" in found.text


def test_burn_in_is_not_ruled_out_where_the_estimate_has_an_early_fall():
    """Three units are weak: too few for a test, but a burn-in would remove them."""
    rows = as_file([4, 15, 40, *weibull_lives(3, 100)])
    assert "It wears out" in result("start", "summary", upload=rows).answer
    answer = result("decisions", "burn_in", upload=rows, mission=50).answer
    assert answer.startswith("**The data cannot show that burn-in helps.**")
    assert "a gain of" in answer
    worn = result("decisions", "burn_in", upload=as_file(weibull_lives(3, 100)), mission=50)
    assert worn.answer.startswith("**Do not burn it in.**")


def test_a_long_time_without_failures_is_not_the_start_of_a_bathtub():
    ages = np.repeat([60, 65, 74, 80, 88, 93], [32, 75, 31, 118, 70, 64])
    survivors = np.linspace(1, 92, 600).round()
    sample = core.Sample([*ages, *survivors], [1] * ages.size + [0] * survivors.size)
    assert core.aging_evidence(sample).trend == "IFR"


def test_a_view_that_uses_only_first_failures_says_so():
    assert result("decisions", "forecast", subject="valve_seats").answer.startswith(
        "First failures only: "
    )
    assert "first failure" in result("two_designs", "curves", subject="valve_seats").warnings[0]
    assert "first failure" not in " ".join(texts(result("repairs", "next")))


def test_a_verdict_on_two_of_more_groups_says_so():
    assert "only 2 of the 4 groups" in result("two_designs", "verdict", subject="fluid").answer
    assert "only 2" not in result("two_designs", "verdict", subject="gehan").answer


def test_the_size_of_an_effect_is_for_a_rise_inside_the_data():
    heats = np.repeat([85, 105, 125], 20)
    lives = np.tile(weibull_lives(2, 20), 3) * np.exp(-heats / 30)
    found = core.weigh_factors(core.Sample(lives, factors={"heat": heats}))
    assert found.effects[0].step == 20
