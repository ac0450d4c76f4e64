"""Every page and tab over every subject: no exception, and no empty chart without a message."""

import pytest

from pages.ui import presets
from pages.ui.family_picker import FAMILIES
from pages.ui.sources import PRELOADED
from tests.pages.harness import TABS, Visit


def every_tab(visit, **settings):
    for page, tabs in TABS.items():
        for tab in tabs:
            if tab not in ("definitions", "table", "plan"):
                visit.go(page, tab=tab, **settings).check_drawn()


@pytest.mark.parametrize("name", PRELOADED)
def test_preloaded_sets(name):
    every_tab(Visit(), subject=name)


@pytest.mark.parametrize(
    ("name", "estimate"),
    [("glass_fiber", "kernel"), ("gehan", "kernel"), ("aarset", "makeham"), ("leukemia", "lomax")],
)
def test_other_estimates(name, estimate):
    every_tab(Visit(), subject=name, estimate=estimate)


@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize("family", FAMILIES)
def test_families_at_their_sliders_ends(family, end):
    ends = {
        f"{family}.{name}": given[end]
        for name, given in FAMILIES[family].parameters.items()
        if isinstance(given, tuple)
    }
    every_tab(Visit(), subject="distribution", family=family, **ends)


@pytest.mark.parametrize(
    "data",
    [
        "5",
        "0",
        "5+ 6+ 7+",
        "0 2 4+ 7 9",
        "400+ 650+ 700+ 900",
        "4 4 4 4 4 4",
        "A,B\n5+,2\n6+,4\n8+,7\n9+,10+",
        "A,B\n1,11\n2,12\n3,14\n4,17\n5,20",
        "group,entry,time\nA,0,1\nA,0,2\nA,0,3\nB,5,7\nB,5,8\nB,6,9",
    ],
)
def test_awkward_data(data):
    every_tab(Visit().upload(data), subject="upload")


@pytest.mark.parametrize("formula", ["exp(-t)", "max(0, t - 1)", "2 - t"])
def test_awkward_formulas(formula):
    every_tab(Visit(), subject="formula", formula=formula)


@pytest.mark.parametrize(
    ("page", "code"), [(page, code) for page in TABS for code in presets.examples(page)]
)
def test_each_example_loads_in_full(page, code):
    visit = Visit(page).set("Examples from the paper", code).check_drawn()
    assert not visit.warnings
    assert visit.widget("Examples from the paper").value == code
    visit.check_settings(page, presets.examples(page)[code].settings)


@pytest.mark.parametrize("page", [page for page in TABS if page != "start"])
def test_each_walkthrough_step_by_next_and_by_its_own_link(page):
    steps, visit = presets.steps(page), Visit(page).click("Walk me through it")
    assert 4 <= len(steps) <= 6
    for number, step in steps.items():
        for arrived in (visit, Visit(page, step=number)):
            assert step.text in arrived.check_drawn().text
            assert not arrived.warnings
            assert any(
                box.label == step.question and not box.proto.expanded
                for box in arrived.app.expander
            )
            arrived.check_settings(page, presets.settings_of(page, {"step": number}))
        assert visit.link["step"] == number
        if int(number) < len(steps):
            visit.click("Next")
    assert visit.click("Back").link["step"] == str(len(steps) - 1)
