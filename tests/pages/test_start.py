import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import core
from core.charts.drawing import specification
from tests.pages.harness import Visit, result
from tests.support import LIFE_DATA, R_SETS


def test_the_summary_is_of_leukemia_with_its_survival():
    visit = Visit(tab="summary")
    assert "Data: **Leukemia patients** (43 patients, of which 43 died)" in visit.text
    assert "The median survival time is 702 days" in visit.text
    time, survival = visit.curve("Survival", "Kaplan-Meier")
    assert_allclose(survival[time == 7], [1, 42 / 43])
    assert visit.at_risk("Survival") == [["43", "27", "15", "10", "5", "1"]]
    assert "bands" in visit.charts["Hazard"]


def test_ranking_shows_the_weibull_that_r_fits():
    visit, expected = Visit(subject="genfan", tab="fits"), R_SETS["genfan"]["all"]["weibull"]
    ranking = visit.table("AIC above best").set_index("Family")
    assert (
        visit.table("Parameters")
        .set_index("Family")
        .Parameters["Weibull"]
        .startswith(f"shape {expected['shape']:.3g} (")
    )
    for kind in np.split(ranking["AIC above best"][:-1].to_numpy(float), [6]):
        assert (np.diff(kind) >= 0).all(), "the familiar families, and then the others"
    assert "extrapolation" in visit.warnings[0]


@pytest.mark.parametrize(
    ("subject", "words"),
    [
        ("aarset", "The hazard follows a bathtub"),
        ("glass_fiber", "The risk of breaking grows with stress"),
        ("genfan", "cannot tell"),
    ],
)
def test_says_how_the_data_age(subject, words):
    assert words in Visit(subject=subject, tab="tests").text


def test_a_distribution_shows_its_closed_forms():
    visit = Visit(link="subject=distribution&family=exponential&exponential.rate=0.5")
    assert visit.table("Median life").iloc[0].tolist() == ["0.211", "1.39", "2"]
    time, survival = visit.curve("Survival", "Survival")
    assert_allclose(survival, np.exp(-time / 2))


def test_too_few_failures_for_the_spline_leave_the_rest():
    visit = Visit().upload("400+ 650+ 700+ 900").go("start", subject="upload", tab="summary")
    assert any("needs at least 3 failures" in warning for warning in visit.warnings)
    assert "Survival" in visit.charts
    assert (
        visit.go("start", subject="upload", tab="fits")
        .table("Parameters")
        .Parameters[0]
        .startswith(f"rate {1 / 2650:.3g}")
    )
    assert "Weibull cannot be estimated" in visit.text


def test_a_family_that_the_data_contradict_is_flagged():
    assert (
        "**The Makeham fits best, but the data contradict it.**"
        in result("start", "fits", subject="aarset").answer
    )


def test_no_failure_gives_a_lower_limit():
    least = np.sqrt(10 * 100**2 / -np.log(0.05) * -np.log(0.9))
    assert (
        f"at least {least:.3g}"
        in result("start", "fits", upload="100+ " * 10, assumed_shape=2).answer
    )


def test_look_up_reads_the_curve_both_ways():
    answer = result(
        "start", "lookup", upload=" ".join(map(str, range(1, 41))), age=10.5, percent=50
    ).answer
    assert "**75% are still working**" in answer
    assert "50% failed **by time 20**" in answer


def test_a_few_failures_among_many_fill_the_chart_and_log_axes_show_the_share_failed():
    data = "time,failed,count\n" + "".join(f"{t},1,1\n" for t in range(1, 7)) + "9,0,1697"
    assert result("start", "summary", upload=data).shown[0].y_range[0] > 0.98
    curve = result("start", "summary", upload=data, log=1).shown[0].curves[0]
    assert curve.y[-1] == pytest.approx(6 / 1703)


def test_a_family_is_straight_on_its_own_paper_with_the_groups_together():
    figure = result("start", "paper", subject="fluid", paper="lognormal").shown[0]
    lines = [curve for curve in figure.curves if curve.kind == "line"]
    assert len(lines) == 4
    assert figure.y_labels[0] == "50"
    for line in lines:
        assert_allclose(np.diff(line.y[2:-2], 2), 0, atol=1e-6)


def test_inspections_are_plotted_as_intervals():
    failed, lasting = result("start", "data", subject="turbine").shown[0].boxes
    assert (failed.top[-1], lasting.top[-1]) == (106, 432)


def test_modes_are_offered_only_with_modes_and_show_the_incidence_of_r():
    offered = [Visit(subject=name).app.session_state["frame"][0] for name in ("gehan", "hoel")]
    assert ["modes" in each for each in offered] == [False, True]
    found, expected = result("start", "modes", subject="hoel"), LIFE_DATA["modes"]["hoel_control"]
    for curve in found.shown[0].curves:
        shown = curve.y[np.searchsorted(curve.x, expected["times"], side="right") - 1]
        assert_allclose(shown, expected["incidence"][curve.label.replace(" ", "_")], atol=1e-9)
    assert "has a hump for “thymic lymphoma”" in found.answer


def test_a_rare_mode_is_named_and_the_others_go_on():
    data = "time,mode\n" + "".join(f"{t},{'seal' if t == 7 else 'gear'}\n" for t in range(1, 30))
    modes, removal = (result("start", tab, upload=data) for tab in ("modes", "removal"))
    assert modes.warnings[0].startswith("seal:")
    assert [curve.label for curve in modes.shown[1].curves] == ["gear"]
    assert "independent" in removal.warnings[0]
    assert "constant for seal" in removal.warnings[1]


def test_skewed_lives_are_drawn_by_rank_and_every_step_is_exported():
    lives = np.exp(3 * stats.norm.ppf((np.arange(3000) + 0.5) / 3000))
    figure = result("start", "summary", upload="time\n" + "\n".join(map(str, lives))).shown[0]
    time, survival, *_ = figure.curves[0].rows()
    drawn = survival[np.searchsorted(time, lives, side="right") - 1]
    assert_allclose(drawn, 1 - np.arange(1, 3001) / 3000, atol=0.005)
    assert_allclose(figure.numbers().iloc[1:, 1], lives)


def test_look_up_uses_a_fit_chosen_in_the_sidebar():
    from_r = R_SETS["genfan"]["all"]["weibull"]
    b10 = from_r["scale"] * (-np.log(0.9)) ** (1 / from_r["shape"])
    found = result("start", "lookup", subject="genfan", estimate="weibull")
    assert f"**by {b10:,.0f} hours**" in found.answer


def test_look_up_says_when_the_data_alone_do_not_bound_a_life():
    found = result("start", "lookup", upload="410 640 700 820 900 980 1100 1250 1400 1700")
    assert "do not set both limits on the age by which 10% failed" in found.warnings[0]


def test_an_unclear_trend_says_what_is_ruled_out_and_its_p_stands_in_the_table():
    found = result("start", "tests")
    assert re.search(r"the hazard is between 0\.\d+ and \d\.?\d* times that at", found.answer)
    summary = result("start", "summary").more[1].markdown
    assert "deaths would show it" in summary
    assert f"p = {found.shown[0].rows[0]['p, allowing for all six']:.3g}" in summary


def test_a_curve_that_starts_late_to_avoid_collapse_says_so():
    data = "entry,time\n0,1\n" + "".join(f"2,{t}\n" for t in range(11, 21))
    assert "would collapse to 0" in result("start", "summary", upload=data).warnings[0]


def test_the_probability_plot_allows_for_the_number_of_groups():
    odd, plain = (
        law.quantile(np.arange(0.5, 74) / 74) for law in (core.Lognormal(0, 1), core.Weibull(2, 1))
    )
    assert 0.05 / 4 < core.goodness_of_fit(core.Sample(odd), core.Weibull).pvalue < 0.05
    rows = [f"{a},{b},{2 * b},{3 * b}" for a, b in zip(odd, plain, strict=True)]
    upload = "\n".join(["Design A,Design B,Design C,Design D", *rows])
    assert (
        "No group contradicts a Weibull**, of the 4"
        in result("start", "paper", upload=upload).answer
    )


def test_the_probability_plot_exports_percentages():
    numbers = result("start", "paper", upload="10 20 30 40 50").shown[0].numbers()
    assert numbers["Percent that failed"][:5].tolist() == pytest.approx([10, 30, 50, 70, 90])


def test_the_numbers_at_risk_have_a_heading_with_data_to_draw_it():
    spec = specification(result("start", "summary").shown[0])
    (heading,) = [each for each in spec["layer"] if each["mark"].get("text") == "At risk"]
    assert spec["datasets"][heading["data"]["name"]].num_rows
