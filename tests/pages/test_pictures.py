"""The pictures that teach, the laboratory and the projector."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import core
from core.charts import figures
from core.charts.drawing import layout_and_data, specification
from core.charts.figures import Curve, Figure
from core.charts.quantities import level
from core.charts.ranges import ranges
from pages.ui.frame.abbreviations import key_to
from pages.ui.frame.view import Result
from tests.pages.harness import TABS, Visit, cells, result, results, texts, verdicts_in

WEIBULL = "subject=distribution&family=weibull&weibull.shape={}"
DRAWN = "subject=sample&family=weibull&weibull.shape=2&units=40"


def curves(figure):
    return {each.label: each for each in figure.with_truths().curves}


def test_the_levels_are_the_means_up_to_the_age_that_is_shaded():
    """For h = 2t and w = t up to 1, they are 4/3, 2 exp(-1/2) and 1."""
    figure = result("weighted_means", "means", WEIBULL.format(2), age=1).shown[0]
    levels = [each.y for each in figure.curves[1:4]]
    assert_allclose(levels, [4 / 3, 2 * np.exp(-0.5), 1])
    strips = figure.boxes[0]
    middles = (strips.left + strips.right) / 2
    assert strips.right[-1] == 1
    assert_allclose(strips.top, 2 * middles)
    assert_allclose(strips.opacity / strips.opacity[-1], middles / middles[-1])


def test_the_two_ages_give_the_point_on_the_ratio():
    hazard, ratio = result("relative_aging", "ratio", WEIBULL.format(3), age=1, alpha=0.5).shown
    marks = [(each.x, each.y) for each in hazard.curves if each.style is figures.MARKED]
    assert_allclose(marks, [(0.5, 0.75), (1, 3)])
    assert curves(ratio)["3 / 0.75 = 4"].y == pytest.approx(4)


@pytest.mark.parametrize(("n", "k"), [(5, 1), (5, 3), (20, 20)])
def test_the_system_stops_where_the_kth_bar_ends(n, k):
    link = "subject=distribution&family=uniform"
    first, second = (
        result("order_statistics", "survival", link, n=n, k=k, draw=draw, until=2).shown[0]
        for draw in (1, 2)
    )
    ends = np.sort(np.concatenate([each.right for each in first.boxes]))
    assert (ends.size, first.boxes[0].right.size) == (n, k)
    assert (
        curves(first)["The system stops"].x == ends[k - 1] != curves(second)["The system stops"].x
    )


def test_the_gap_in_mean_life_is_up_to_the_horizon_that_is_marked():
    """Uncensored, it is the difference of the two means."""
    found = result("two_designs", "verdict", upload="A,B\n1,2\n2,3\n3,9\n8,10")
    assert cells(found)["Mean life of B, up to time 10"].startswith(f"longer by {6 - 3.5} ")
    assert found.shown[0].curves[-1].label == "Compared up to 10"


def test_with_late_entry_the_area_between_the_curves_is_still_the_gap():
    rows = [f"{4 + t % 7 / 4},{6 + t * step},{step}" for step in (0.1, 0.2) for t in range(60)]
    found = result("two_designs", "verdict", upload="\n".join(["entry,time,group", *rows]))
    first, second, *_, horizon = found.shown[0].curves
    areas = [np.diff(np.minimum(c.x, horizon.x), append=horizon.x) @ c.y for c in (first, second)]
    quoted = float(found.more[0].rows[0]["Result"].split()[2])
    assert abs(areas[0] - areas[1]) == pytest.approx(quoted, rel=0.01)


def test_a_constant_is_said_to_be_in_both_classes():
    assert "only as a constant" in result("relative_aging", "classes", WEIBULL.format(0.5)).answer


def test_a_map_gives_each_class_its_verdict_and_a_pick_its_meaning():
    found = result("relative_aging", "classes", WEIBULL.format(2), witness="DFRA")
    assert {verdicts_in(found)[name] for name in ("IFR", "IFRA", "NBU", "DMRL")} == {"Holds"}
    assert verdicts_in(found)["DFRA"] == "Fails"
    assert "means that the hazard is never above its own average" in found.answer
    assert found.shown[1].title == "Why it is not DFRA"


def test_data_rule_out_an_order_only_by_evidence():
    assert set(verdicts_in(result("two_designs", "orders")).values()) == {"Cannot tell"}
    assert verdicts_in(result("two_designs", "orders", subject="gehan"))["ST"] == "Supported"


@pytest.mark.parametrize("page", ["start", *list(TABS)[1:5], "decisions"])
def test_the_truth_is_drawn_on_every_page_until_it_is_hidden(page):
    for truth in (1, 0):
        found = result(page, TABS[page][0], DRAWN, truth=truth)
        drawn = [each for each in found.blocks if isinstance(each, Figure)]
        assert any(curve.truth for figure in drawn for curve in figure.curves) == bool(truth)


def test_the_truth_is_the_laws_own_curve():
    lasting, hazard = (curves(each)["Truth"] for each in result("start", "summary", DRAWN).shown)
    assert_allclose(lasting.y, np.exp(-(lasting.x**2)))
    assert_allclose(hazard.y, 2 * hazard.x)
    failed = curves(result("start", "summary", DRAWN, log=1).shown[0])["Truth"]
    assert_allclose(failed.y, 1 - np.exp(-(failed.x**2)))


@pytest.mark.slow
def test_nothing_gives_a_hidden_truth_away():
    link = "subject=sample&family=chen&chen.b=1.35&truth=0"
    for where, found in results(link).items():
        said = " ".join([*texts(found), *found.python])
        assert "truth" not in said.lower().replace("the truth lies", ""), where
        assert "1.35," not in " ".join(found.python), where
    assert "Chen" not in Visit("weighted_means", link).text


def test_a_link_gives_the_same_sample_and_the_button_another():
    visit = Visit("weighted_means", DRAWN)
    first = visit.text
    second = visit.click("Draw again").text
    assert first != second == Visit("weighted_means", **visit.link).text


def test_a_walkthrough_holds_back_the_views_answer():
    visit = Visit("order_statistics", step=1)
    assert "Does this system age?" in visit.text
    assert "does not age" not in visit.text
    assert "does not age" in visit.click("Show the answer").text
    assert "wears out" not in visit.click("Next").text


def test_presenting_is_kept_in_the_link_and_through_a_walkthrough():
    visit = Visit("order_statistics").set("Present", True).click("Walk me through it")
    assert visit.link["present"] == "1"
    width = visit.charts["Survival"]["lines"].width.max()
    assert width > Visit("order_statistics").charts["Survival"]["lines"].width.max()


def test_a_lone_curve_and_a_level_need_no_legend():
    t = np.linspace(0, 1, 9)
    figure = Figure("", "", "", [Curve("Hazard", t, t, figures.HAZARD), level("No aging", t, 0.5)])
    layout, data = layout_and_data(figure)
    assert (layout.with_legend, data["labels"]["curve"]) == ((), ["No aging"])


def test_names_at_the_ends_of_lines_keep_their_order_and_stay_apart():
    lines = [
        Curve(str(y), [0, 1], y, figures.SERIES[at]) for at, y in enumerate((0.5, 0.501, 0.499))
    ]
    labels = layout_and_data(Figure("", "", "", lines, (0, 1), named_at_end=True))[1]["labels"]
    assert labels["curve"] == ["0.499", "0.5", "0.501"]
    assert np.diff(labels["y"]).min() > 0.05


def test_an_abbreviation_is_explained_unless_the_view_does_so():
    assert key_to(Result("It is IFRA.")) == "IFRA: increasing failure rate average."
    assert key_to(Result("It has an increasing failure rate (IFR).")) == ""


def test_lines_that_lie_apart_are_named_on_themselves_and_need_no_legend():
    t = np.linspace(0, 1, 50)
    lines = [Curve("Up", t, t, figures.SIDES[0]), Curve("Down", t, 1 - t, figures.SIDES[1])]
    layout, data = layout_and_data(Figure("", "", "", lines))
    places = dict(
        zip(data["labels"]["curve"], zip(*map(data["labels"].get, "xy"), strict=True), strict=True)
    )
    assert layout.with_legend == ()
    assert places["Up"][1] == pytest.approx(places["Up"][0])
    assert places["Down"][1] == pytest.approx(1 - places["Down"][0])


def test_lines_that_coincide_keep_a_legend():
    t = np.linspace(0, 1, 50)
    lines = [Curve(name, t, t, style) for name, style in zip("AB", figures.SIDES, strict=True)]
    assert layout_and_data(Figure("", "", "", lines))[0].with_legend == ("lines",)


def test_a_line_is_dotted_on_both_sides_of_the_data():
    t = np.linspace(0, 10, 11)
    curve = Curve("Life", t, t**2, figures.HAZARD, known=(2.5, 7))
    data = specification(Figure("", "", "", [curve]))["datasets"]
    lines = data["lines"].to_pandas()
    solid, dotted = (
        lines[lines.curve == name].dropna() for name in ("Life", "Life, past the data")
    )
    assert (solid.x.min(), solid.x.max()) == (2.5, 7)
    assert dotted.x.tolist() == [0, 1, 2, 2.5, 7, 8, 9, 10]
    assert lines.y.isna().sum() == 1
    assert data["labels"]["curve"].to_pylist() == ["past the data"]


def test_a_standardised_curve_is_dotted_past_its_own_oldest_unit():
    data = core.load_dataset("rotterdam")
    curves = core.findings(data)["groups"].picture.curves
    oldest = sorted(sample.time.max() for sample in data.groups.values())
    assert sorted(curve.known[1] for curve in curves) == oldest


def test_the_first_picture_of_the_means_shows_what_the_weight_does():
    figure = result("weighted_means", "means").shown[0]
    levels = {c.label: c.y for c in figure.curves if np.ndim(c.y) == 0}
    assert set(levels) == {"Weighted arithmetic", "Plain arithmetic"}
    assert np.ptp(list(levels.values())) > 0.05 * figure.y_range[1]


def test_an_open_limit_ends_in_an_arrow():
    rows = [("closed", core.Interval(2, 1, 3)), ("open", core.Interval(5, 4, np.nan))]
    arrows = [c for c in ranges("Median", "Hours", rows).curves if c.label.startswith("No ")]
    assert [(each.label, list(each.y)) for each in arrows] == [("No upper limit", [-1])]


def test_a_group_has_one_colour_in_the_ranking_and_in_the_verdict():
    def colours(tab):
        figure = result("two_designs", tab, subject="capacitor").shown[0]
        return {each.label: each.style.colour for each in figure.curves}

    ranking, verdict = colours("groups"), colours("verdict")
    shared = ranking.keys() & verdict.keys()
    assert len(shared) == 2
    assert all(ranking[name] == verdict[name] for name in shared)
