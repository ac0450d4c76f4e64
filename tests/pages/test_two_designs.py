import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.pages.harness import Visit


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
    assert "log-rank p = 0.767" in visit.text
    assert set(visit.charts) == {"Reliability", "Hazard", "Reversed hazard", "Aging intensity"}
    assert all("bands" in layers for layers in visit.charts.values())
    assert visit.curve("Reliability", "Design A")[1][-1] == pytest.approx(1 / 3)


def test_one_switch_gives_the_papers_ten_locks():
    visit = page().set("Failures only", True)
    assert "log-rank p = 0.622" in visit.text
    assert visit.table("At risk at time")["0"].tolist() == ["10", "10"]
    assert visit.set("Estimates", "paper").curve("Reliability", "Design B")[1][-1] == pytest.approx(
        1 / 11
    )


def test_sizes_and_tests_match_r():
    visit = page(tab="numbers")
    rows = visit.table("Measure").set_index("Measure")
    assert rows.loc["Mean life up to 1,115"].tolist() == ["660.8", "682.1"]
    assert rows.loc["Its standard error"].tolist() == ["107.2", "109"]
    assert visit.table("Test").iloc[1, 1:].tolist() == ["0.0879", "0.767"]
    assert "past the last observation" in visit.set("Horizon", 5000).warnings[0]


def test_gehan_has_a_winner_with_a_lower_hazard():
    visit = page(subject="gehan", tab="time")
    assert "**6-MP lasts longer.**" in visit.text
    band = visit.charts["Ratio of hazards"]["bands"]
    # Cox's constant ratio for this trial is exp(-1.57).
    assert ((band.y < 0.208) & (band.upper > 0.208)).all()
    assert "6-MP is lower from" in visit.text
    assert "control is lower" not in visit.text
    assert "**6-MP lasts longer.**" in page(subject="gehan", first="gehan.2", second="gehan.1").text


def test_the_interval_study_corrects_table_6():
    visit = page(example="table6")
    strips = visit.charts["Who leads on each interval"]["strips"]
    assert strips.query("measure == 'Reliability' and start < 450 < end").leader.tolist() == [
        "Design B"
    ]
    assert "just as well for the intensity" in visit.text


def test_grouped_times_follow_the_width():
    time, hazard = page(method="grouped", width=500).curve("Hazard", "Design A")
    assert time[:3].tolist() == [0, 500, 500]
    assert hazard[0] == pytest.approx(7 / 15 / 500)


def test_orders_of_two_weibulls():
    visit = page(example="orders")
    assert "Neither lasts longer at every age" in visit.text
    hazards_meet = (0.8 / 3) ** (1 / 2.2)
    assert visit.table("Order").Meaning[1] == f"the lead changes at {hazards_meet:.6g}"
    time, survival = visit.curve("Reliability", "Weibull(shape 3, scale 1)")
    assert_allclose(survival, np.exp(-(time**3)))


def test_plan_uses_schoenfelds_formula():
    needed = np.ceil(4 * (1.959964 + 0.841621) ** 2 / np.log(1.5) ** 2)
    assert f"**{needed:.0f} failures**" in page(tab="plan", hazard_ratio=1.5).text


def test_crossing_curves_say_who_leads_when():
    exponential = -np.log1p(-(np.arange(80) + 0.5) / 80)
    visit = with_groups(exponential**0.25, exponential**1.5)
    assert "**The curves cross**" in visit.text
    assert visit.text.index("A leads from") < visit.text.index("B leads from")
    assert "log-rank" not in visit.text


def test_a_group_without_a_failure_gets_what_can_be_computed():
    visit = with_groups(["5+", "6+", "8+", "9+"], [2, 4, 7, "10+"], tab="numbers")
    assert (visit.curve("Reliability", "A")[1] == 1).all()
    assert visit.table("Test").Result[1] == "3.32"
