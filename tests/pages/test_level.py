"""One confidence level moves every interval, band and verdict."""

import re

import numpy as np
import pytest

from core.charts.figures import Figure
from pages.ui import registry
from pages.ui.data_sets import on_offer
from pages.ui.frame.tables import Table
from pages.ui.report import document
from pages.ui.report.contents import Contents
from pages.ui.settings.study import Study
from tests.pages.harness import Visit, result, results, texts


def spread(figure):
    rows = np.concatenate([curve.all_rows() for curve in figure.curves], axis=1)
    widths = np.abs(rows[3] - rows[2])
    return widths[np.isfinite(widths)].sum()


@pytest.mark.slow
@pytest.mark.parametrize("subject", ["gehan", pytest.param("hoel", marks=pytest.mark.slow)])
def test_no_view_speaks_of_95_at_80_and_every_band_narrows(subject):
    usual, banded = results(subject=subject), 0
    for where, found in results(subject=subject, level=80).items():
        headings = [n for each in found.blocks if isinstance(each, Table) for n in each.texts()]
        said = " ".join([*texts(found), *headings])
        assert not re.search(r"95% (interval|band|limit|confid|predic)|at 5%", said), where
        wide = {each.title: each for each in usual[where].blocks if isinstance(each, Figure)}
        for block in found.blocks:
            if isinstance(block, Figure) and block.curves and spread(block):
                assert spread(block) < spread(wide[block.title]), (where, block.title)
                assert found.method, where
                banded += 1
    assert banded > 15


def test_a_verdict_at_p_near_a_tenth_is_reached_at_80_and_not_at_95():
    """The log-rank test of 26 kV against 30 kV has p = 0.086."""
    loose, usual = (result("two_designs", "verdict", subject="fluid", level=n) for n in (80, 95))
    assert ["cannot tell" in each.answer for each in (loose, usual)] == [False, True]


def test_look_up_gives_the_one_sided_bound_of_the_chi_square():
    """Ten failures in 55 hours: the mean is at least 110 / 28.412 with 90% confidence."""
    lives = " ".join(map(str, range(1, 11)))
    found = result("start", "lookup", upload=lives, estimate="exponential", level=90, percent=50)
    least = found.more[0].rows[1]["At least, with 90% confidence"]
    assert least == pytest.approx(np.log(2) * 110 / 28.412, abs=0.005)


@pytest.mark.slow
def test_the_level_follows_the_reader_to_the_next_page_and_into_the_report():
    visit = Visit(level=90)
    visit.app.switch_page("pages/relative_aging.py")
    assert visit.run().link["level"] == "90"
    values = dict.fromkeys(registry.pages(), {"level": "90"})  # noqa: RUF024
    html = document.as_html(Contents(Study.of("leukemia", values, on_offer()), on_offer()), bool)
    assert "90% interval" in html
    assert "95% interval" not in html


def test_a_walkthrough_keeps_the_level():
    visit = Visit("two_designs", level=90).click("Walk me through it").click("Next")
    assert visit.link["level"] == "90"


def test_look_up_borrows_from_no_family_that_the_level_rules_out():
    settings = {"subject": "glass_fiber", "level": 90, "percent": 1}
    assert "contradict it" in result("start", "fits", **settings).answer
    assert "families" not in " ".join(result("start", "lookup", **settings).warnings)


def test_a_demonstration_follows_a_chosen_level():
    """0.9 ** 44 is the first power under 1%."""
    assert "Test 44 units" in result("decisions", "demonstration", level=99).answer
