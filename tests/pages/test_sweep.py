"""Every page and view over every subject: no exception, and no empty chart without a message."""

import re

import numpy as np
import pytest

from pages.content import presets
from pages.ui.analysis.data_sets import PRELOADED, on_offer
from pages.ui.frame import registry
from pages.ui.frame.settings import Settings
from pages.ui.pickers.family import FAMILIES
from pages.ui.pickers.subject import pick_subject
from tests.pages.harness import TABS, Visit, check_result, results


def every_view(**settings):
    for where, found in results(**settings).items():
        check_result(found, where)


@pytest.mark.parametrize("name", PRELOADED)
def test_preloaded_sets(name):
    every_view(subject=name)


@pytest.mark.parametrize(
    ("name", "estimate"),
    [("glass_fiber", "kernel"), ("gehan", "kernel"), ("aarset", "makeham"), ("leukemia", "lomax")],
)
def test_other_estimates(name, estimate):
    every_view(subject=name, estimate=estimate)


@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize("family", FAMILIES)
def test_families_at_their_sliders_ends(family, end):
    ends = {
        f"{family}.{name}": given[end]
        for name, given in FAMILIES[family].parameters.items()
        if isinstance(given, tuple)
    }
    every_view(subject="distribution", family=family, **ends)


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
        "lower,upper,count\n0,5,3\n5,,7",
        "lower,upper\n0,5\n0,5\n0,5",
        "time,mode\n1,a\n2,b\n3,a\n4,a\n5,a\n6,Censored",
        "temperature,time,failed\n50,9,0\n50,9,0\n70,4,0\n70,9,0\n90,1,1\n90,2,1\n90,4,1",
    ],
)
def test_awkward_data(data):
    every_view(upload=data)


@pytest.mark.parametrize("formula", ["exp(-t)", "max(0, t - 1)", "2 - t"])
def test_awkward_formulas(formula):
    every_view(subject="formula", formula=formula)


@pytest.mark.parametrize(
    ("page", "code"), [(page, code) for page in TABS for code in presets.examples(page)]
)
def test_each_example_loads_in_full(page, code):
    visit = Visit(page).set("Examples from the paper", code).check_drawn()
    assert not visit.app.error
    assert presets.examples(page)[code].text in visit.text
    assert visit.widget("Examples from the paper").value == code
    visit.check_settings(page, presets.examples(page)[code].settings)


@pytest.mark.parametrize("page", [*list(TABS)[1:], "your_data"])
def test_each_walkthrough_step_by_next_and_by_its_own_link(page):
    steps, visit = presets.steps(page), Visit(page).click("Walk me through it")
    assert 4 <= len(steps) <= 6
    for number, step in steps.items():
        for arrived in (visit, Visit(page, step=number)):
            assert step.text in arrived.check_drawn().text
            assert step.answer in arrived.text
            assert not re.search(
                r"\b(scroll|tab|below)\b", step.text.replace("below 1", ""), re.IGNORECASE
            )
            arrived.check_settings(page, presets.settings_of(page, {"step": number}))
        assert visit.link["step"] == number
        if int(number) < len(steps):
            visit.click("Next")
    assert visit.click("Back").link["step"] == str(len(steps) - 1)


@pytest.mark.parametrize("page", TABS)
def test_each_view_is_drawn_and_its_python_runs(page):
    for subject in {"start": ["hoel"], "two_designs": ["fluid"]}.get(page, ["example"]):
        visit = Visit(page, subject=subject)
        for tab in TABS[page]:
            visit.go(page, subject=subject, tab=tab)
            assert visit.app.session_state["frame"][1] == tab
            if tab != "definitions":
                visit.check_drawn()
            if visit.app.code:
                visit.run_python()


def test_the_model_at_the_stress_in_use_and_one_mode_are_subjects():
    every_view(subject="hoel", mode=2)
    for where, found in results(
        subject="fluid", group="use", pages=TABS.keys() - {"two_designs"}
    ).items():
        check_result(found, where)
        assert "extrapolation" in found.warnings[0]


NUMBERS = [
    "0",
    "-1",
    "5e-324",
    "1e-100",
    "1e-30",
    "1e-9",
    "0.3",
    "2",
    "1e9",
    "1e30",
    "1e100",
    "1e308",
    "nan",
    "inf",
    "",
    "x",
]
FORMULAS = [
    "0",
    "1/t",
    "t^50",
    "exp(t^3)",
    "1e-200",
    "1e200",
    "abs(t-1)",
    "1/(1+t)^3",
    "t^-0.99",
    "(",
    "exp(-t)",
]


@pytest.mark.parametrize("seed", range(12))
def test_random_links_never_raise(seed):
    """Each link sets a few of the controls that its view asked for, to extreme values."""
    generator = np.random.default_rng(seed)

    def value_for(control):
        if control.kind in ("choice", "radio"):
            return generator.choice(list(control.shape))
        if control.kind in ("slider", "whole"):
            return generator.choice(control.shape[:2])
        return generator.choice({"line": FORMULAS, "switch": ["0", "1"]}.get(control.kind, NUMBERS))

    for _ in range(8):
        page = registry.pages()[generator.choice(list(TABS))]
        values = {
            "subject": generator.choice(
                ["distribution", "distribution", "formula", *PRELOADED][
                    :: generator.choice([1, 20])
                ]
            )
        }
        view = page.views[generator.integers(len(page.views))]
        for _ in range(4):
            settings = Settings(values)
            subject = pick_subject(settings, on_offer(), page.example, one_group=page.one_group)
            if view.code in page.views_for(subject, settings):
                check_result(view(subject, settings), (view.code, values))
            controls = [each for each in settings.controls[1:] if each.kind not in ("note", "job")]
            values = values | {
                each.name: str(value_for(each)) for each in generator.choice(controls, 2)
            }


@pytest.mark.parametrize("link", ["until=5e-324", "subject=distribution&weibull.scale=5e-324"])
def test_the_smallest_numbers(link):
    every_view(link=link)
