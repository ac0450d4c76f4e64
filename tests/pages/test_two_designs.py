import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.pages.harness import Visit, cells, result
from tests.support import LIFE_DATA


def page(link="", **settings):
    return Visit("two_designs", link, **settings)


def with_groups(first, second, **settings):
    rows = [f"{name},{time}" for name, times in (("A", first), ("B", second)) for time in times]
    return (
        Visit()
        .upload("\n".join(["design,time", *rows]))
        .go("two_designs", subject="upload", **settings)
    )


def test_opens_on_the_full_deadbolt_test_which_cannot_tell():
    visit = page()
    assert "The data cannot tell which lasts longer" in visit.text
    assert "0.767" in " ".join(visit.table("Measure").Result)
    charts = visit.charts | page(tab="curves").charts
    assert set(charts) == {"Reliability", "Hazard", "Reversed hazard", "Aging intensity"}
    assert all("bands" in layers for layers in charts.values())
    assert visit.curve("Reliability", "Design A")[1][-1] == pytest.approx(1 / 3)


def test_one_switch_gives_the_papers_ten_locks():
    visit = page().set("Failures only", True)
    assert (
        "0.622"
        in visit.table("Measure")
        .set_index("Measure")
        .Result["The same test by the usual chi-square"]
    )
    assert [row[0] for row in visit.at_risk("Reliability")] == ["10", "10"]
    assert visit.set("Estimates", "paper").curve("Reliability", "Design B")[1][-1] == pytest.approx(
        1 / 11
    )


def test_sizes_and_tests_match_r():
    visit = page(tab="numbers")
    rows = visit.table("Design").set_index("Design").T
    assert rows.loc["Mean life up to 1,115"].tolist() == ["660.8", "682.1"]
    assert rows.loc["Standard error of the mean"].tolist() == ["107.2", "109"]
    assert visit.table("Test").iloc[1, 1:].tolist() == ["0.0879", "0.767"]
    assert "past the last observation" in visit.set("Horizon", 5000).warnings[0]


def test_gehan_has_a_winner_with_a_lower_hazard():
    visit = page(subject="gehan", tab="time")
    assert "**6-MP stays in remission longer.**" in page(subject="gehan").text
    band = visit.charts["Ratio of hazards"]["bands"]
    # Cox's constant ratio for this trial is exp(-1.57).
    assert ((band.y < 0.208) & (band.upper > 0.208)).all()
    assert "6-MP has the lower hazard from" in visit.text
    assert "control has the lower hazard" not in visit.text
    assert (
        "**6-MP stays in remission longer.**"
        in page(subject="gehan", first="gehan.2", second="gehan.1").text
    )


def test_the_interval_study_corrects_table_6():
    visit = page(example="table6")
    strips = visit.charts["Who leads on each interval"]["boxes"]
    assert strips.query("y < 0 < top and x < 450 < right").curve.tolist() == ["Design B"]
    assert "true of the intensity too" in visit.text


def test_grouped_times_follow_the_width():
    time, hazard = page(method="grouped", width=500, tab="curves").curve("Hazard", "Design A")
    assert time[:3].tolist() == [0, 500, 500]
    assert hazard[0] == pytest.approx(7 / 15 / 500)


def test_orders_of_two_weibulls():
    visit = page(example="orders")
    assert "Here, the lead changes at 1." in visit.text
    hazards_meet = (0.8 / 3) ** (1 / 2.2)
    assert visit.table("Order").Meaning[1] == f"the lead changes at {hazards_meet:.6g}"
    time, survival = page(example="orders", tab="verdict").curve(
        "Reliability", "Weibull(shape 3, scale 1)"
    )
    assert_allclose(survival, np.exp(-(time**3)))


def test_plan_uses_schoenfelds_formula():
    needed = np.ceil(4 * (1.959964 + 0.841621) ** 2 / np.log(1.5) ** 2)
    assert f"**{needed:.0f} failures**" in page(tab="plan", hazard_ratio=1.5).text


def test_crossing_curves_say_who_leads_when():
    exponential = -np.log1p(-(np.arange(80) + 0.5) / 80)
    visit = with_groups(exponential**0.25, exponential**1.5)
    assert "**The curves cross, so which is better depends on the age.**" in visit.text
    assert visit.text.index("A leads from") < visit.text.index("B leads from")
    assert "log-rank" not in visit.text


def test_a_group_without_a_failure_gets_what_can_be_computed():
    visit = with_groups(["5+", "6+", "8+", "9+"], [2, 4, 7, "10+"], tab="numbers")
    assert visit.table("Test").Result[1] == "3.32"
    assert (visit.go("two_designs", subject="upload").curve("Reliability", "A")[1] == 1).all()


def test_inspected_groups_get_a_verdict_and_the_papers_estimates_say_why_not():
    visit = page(subject="cosmesis")
    assert "**Radiation goes longer without retraction.**" in visit.text
    assert "boxes" in visit.charts["Reliability"]
    assert "needs exact times" in page(subject="cosmesis", tab="intervals").warnings[0]


@pytest.mark.parametrize("count", [12, 100])
def test_many_groups_are_ranked_and_each_pair_opens(count):
    rows = (
        f"g{group},{1 + t + (40 if group == 5 else 0)}" for group in range(count) for t in range(40)
    )
    found = result("two_designs", "groups", upload="\n".join(["group,time", *rows]))
    figure, ranks = found.shown
    assert ranks.rows[0]["Group"] == "g5"
    assert [row["Clearly outlasts ranks"] for row in ranks.rows[:2]] == [f"2 to {count}", "none"]
    assert sum(curve.in_legend for curve in figure.curves) <= 12
    assert len(found.more[0].opens) == count * (count - 1) / 2
    assert found.more[0].opens[0] == {"first": "upload.6", "second": "upload.1", "tab": "verdict"}


def test_the_life_in_use_is_that_of_r_and_marked_as_an_extrapolation():
    found = result("factors", "stress", subject="fluid")
    assert (
        f"**{LIFE_DATA['stress']['insulating_fluid']['weibull']['b10']:,.0f} minutes**"
        in found.answer
    )
    assert "extrapolation" in found.warnings[0]


def test_levels_of_unlike_shape_are_said_to_be():
    exponential = -np.log1p(-(np.arange(30) + 0.5) / 30)
    rows = (
        f"{volts},{t**power * 900 / volts:.3f}"
        for volts, power in ((10, 1), (20, 0.5), (40, 0.2))
        for t in exponential
    )
    data = "\n".join(["voltage,hours", *rows])
    assert (
        "**It ages differently at different stresses:**"
        in result("factors", "clock", upload=data).answer
    )
    assert any("do not rely" in each for each in result("factors", "stress", upload=data).warnings)


def test_the_verdict_gives_the_sizes_that_people_quote():
    found = result("two_designs", "verdict", subject="gehan")
    assert "of 6-MP is 0.21 times that of control (95% interval 0.088 to 0.45" in found.answer
    assert cells(found)["Median remission of 6-MP"].startswith(f"{23 / 8:.2g} times as long")
    assert cells(found)["Which ages faster"].startswith("not clear")


def test_no_winner_says_what_is_ruled_out_and_what_would_settle_it():
    found = result("two_designs", "verdict")
    assert "(95% interval 0.35 to 2.2" in found.answer
    assert "about 1,700 failures would show it" in cells(found)["Failures needed"]


@pytest.mark.parametrize(
    ("failed", "words"),
    [
        ((630, 280), ["**B lasts longer.**", "63% of A, and 28% of B"]),
        ((500, 499), ["**They last about as long.**"]),
        ((530, 480), ["**B lasts longer, but only slightly.**"]),
    ],
)
def test_one_inspection_gets_a_verdict_with_its_size(failed, words):
    rows = (
        f"{g},0,1,{10 * n}\n{g},1,,{10_000 - 10 * n}" for g, n in zip("AB", failed, strict=True)
    )
    found = result("two_designs", "verdict", upload="\n".join(["design,lower,upper,count", *rows]))
    assert words[0] in found.answer
    assert set(words[1:]) <= set(cells(found).values())


def test_the_view_over_time_says_which_ages_faster():
    assert (
        "**Control ages faster than Germ-free.**"
        in result("two_designs", "time", subject="hoel").answer
    )
