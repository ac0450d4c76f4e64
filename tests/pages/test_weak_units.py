"""Two populations on the pages, and the numbers that other tools give."""

import numpy as np
import pytest

from core.charts.figures import Figure
from tests.pages.harness import Visit, result, texts

NIST = "54 187 216 240 244 335 361 373 375 386" + " 500+" * 10


def test_the_circuits_have_a_defective_share_and_the_parts_add_up():
    found = result("start", "populations", subject="circuits")
    assert "show two populations" in found.answer
    assert "**0.674%** of the units (95% interval 0.455 to 0.955)" in found.answer
    whole, weak, _ = found.shown[0].curves
    assert whole.y == pytest.approx(1 - 0.006744451 * (1 - weak.y))
    whole, *parts = result("start", "populations", subject="aarset").shown[0].curves
    assert whole.y == pytest.approx(sum(each.y for each in parts))


def test_one_population_is_told_what_is_ruled_out():
    answer = result("start", "populations", subject="genfan").answer
    assert "do not show two populations" in answer
    assert "At most 12.8% of the units are so weak" in answer


def test_burn_in_and_the_forecast_use_that_fit_and_say_so_unless_another_is_chosen():
    """Meeker's weak units have shape 0.496 and scale 28.37."""
    burn_in, ahead = (result("decisions", t, subject="circuits") for t in ("burn_in", "forecast"))
    assert f"burn-in of {28.367 * np.log(10) ** (1 / 0.49598):.0f} hours" in burn_in.answer
    assert all("fit of two populations" in each.answer for each in (burn_in, ahead))
    chosen = result("decisions", "forecast", subject="circuits", estimate="weibull")
    assert "two populations" not in chosen.answer + result("decisions", "forecast").answer


def test_the_table_for_other_tools_has_the_numbers_of_nist():
    table = result("start", "paper", upload=NIST).more[0].numbers().set_index("Method")
    assert table["shape"].tolist() == pytest.approx([1.7208] * 3 + [1.62596, 1.45752], abs=1e-4)
    assert table.loc["ML, Wald", "B10"] == pytest.approx(164, abs=0.1)


def test_a_known_shape_works_with_no_failure_and_with_many():
    """Ten unfailed at 100: the B10 is at least 100 sqrt(10 ln 0.9 / ln 0.05)."""
    assert (
        "**at least 59.3**" in result("start", "paper", upload="100+ " * 10, assumed_shape=2).answer
    )
    lives = np.array([float(each.rstrip("+")) for each in NIST.split()])
    b10 = np.sqrt((lives**2).sum() / 10 * -np.log(0.9))
    assert f"**{b10:.0f}**" in result("start", "paper", upload=NIST, assumed_shape=2).answer
    in_sidebar = {"estimate": "weibull", "variant": "shape", "known_shape": 2}
    assert f"time {b10:.0f}**" in result("start", "lookup", upload=NIST, **in_sidebar).answer


def test_which_family_is_a_picture_first_and_leads_with_the_familiar():
    found = result("start", "fits", subject="genfan")
    assert [type(each) for each in found.shown] == [Figure, Figure]
    exponential = next(c for c in found.more[-1].curves if c.label == "Exponential")
    assert exponential.y == pytest.approx(12 / 344_440)
    families = found.more[1].numbers()["Family"]
    assert set(families[:6]) == {
        "Weibull",
        "Lognormal",
        "Exponential",
        "Normal",
        "Gamma",
        "Loglogistic",
    }
    assert found.details[0].title == "Parameters and measures of fit"


def test_a_demonstration_with_fixed_units_finds_the_time():
    settings = {"at_age": 1000, "test_shape": 2, "test_units": 5}
    time = 1000 * np.sqrt(np.log(0.1) / np.log(0.9) / 5)
    assert (
        f"5 units for {time:,.0f} thousand cycles"
        in result("decisions", "demonstration", **settings).answer
    )


def test_lives_below_zero_and_an_open_share_get_a_word_on_every_page():
    assert (
        "below 0"
        in result("relative_aging", "curves", subject="leukemia", estimate="normal").warnings[0]
    )
    open_share = result("start", "summary", subject="genfan", estimate="weibull", variant="cure")
    assert "cannot bound the share" in open_share.warnings[0]


@pytest.mark.parametrize(
    ("page", "link"),
    [
        ("weighted_means", "subject=hoel&tab=mixture&fitted=1"),
        ("decisions", "subject=circuits&tab=burn_in"),
        ("start", "subject=genfan&tab=paper&assumed_shape=2"),
    ],
)
def test_the_python_runs(page, link):
    Visit(page, link).check_drawn().run_python()


def test_no_view_puts_the_circuits_b10_far_past_the_data():
    for tab in ("fits", "lookup"):
        assert "only that it is at least 1,370 hours" in " ".join(
            texts(result("start", tab, subject="circuits"))
        )


def test_a_majority_that_wears_out_is_not_burnt_in_as_weak():
    upload = " ".join([*map(str, range(300, 660, 3)), *["1500+"] * 30])
    assert "weak" not in result("decisions", "burn_in", upload=upload).answer


def test_a_known_shape_is_questioned_and_gives_no_estimate_without_a_failure():
    assert (
        "contradict that shape"
        in result("start", "paper", upload=NIST, assumed_shape=9).warnings[0]
    )
    unfailed = result(
        "order_statistics", "all", upload="500+ " * 12, estimate="weibull", variant="shape"
    )
    assert "only a lower limit" in unfailed.blocks[0].markdown
