"""Every view over every subject gives an answer, but for the refusals that are listed here."""

import re

import numpy as np
import pytest

from core.analysis.loaded import PRELOADED
from pages.content import presets
from pages.ui import registry
from pages.ui.data_sets import on_offer
from pages.ui.pickers.family import FAMILIES
from pages.ui.pickers.subject import pick_subject
from pages.ui.settings.controls import Settings
from tests.pages.harness import TABS, Visit, check_result, results, texts

DECISIONS = {"decisions/replace", "decisions/burn_in", "decisions/forecast"}
NEED_A_HAZARD = (
    DECISIONS
    | {f"order_statistics/{code}" for code in (*TABS["order_statistics"], "all") if code != "lemma"}
    | {f"weighted_means/{code}" for code in TABS["weighted_means"] if code != "definitions"}
    | {"relative_aging/curves", "relative_aging/map", "two_designs/orders", "start/populations"}
)
TIME_ON_TEST = {"relative_aging/time_on_test"}
NO_FAILURE = (
    NEED_A_HAZARD | TIME_ON_TEST | {"start/paper", "two_designs/curves", "two_designs/time"}
)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def every_view(refused=(), because="", **settings):
    """Just these views give no answer, and one of them gives this reason."""
    found = {"/".join(where): each for where, each in results(**settings).items()}
    for where, each in found.items():
        check_result(each, where)
    assert {where for where, each in found.items() if not each.answer} == set(refused)
    assert because in " ".join(text for where in refused for text in texts(found[where]))
    return found


@pytest.mark.parametrize("name", [n if n == "leukemia" else slow(n) for n in PRELOADED])
def test_preloaded_sets(name):
    refusal = {
        "cosmesis": (["two_designs/intervals"], "needs exact times"),
        "fluid": (["start/populations"], "at least 5 failures"),
        "capacitor": (["start/populations"], "at least 5 failures"),
    }.get(name, ())
    every_view(*refusal, subject=name)


@pytest.mark.parametrize(
    ("name", "estimate", "refused", "because"),
    [
        slow("glass_fiber", "kernel", DECISIONS, "ends early"),
        slow("gehan", "kernel", DECISIONS, "ends early"),
        slow("aarset", "makeham", (), ""),
        (
            "leukemia",
            "lomax",
            NEED_A_HAZARD - {"start/populations", "relative_aging/map"} | {"start/lookup"},
            "can only fall",
        ),
    ],
)
def test_other_estimates(name, estimate, refused, because):
    every_view(refused, because, subject=name, estimate=estimate)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "estimate", "variant"),
    [
        ("hoel", "weibull", "mixture"),
        ("leukemia", "lognormal", "threshold"),
        ("glass_fiber", "weibull", "threshold"),
        ("circuits", "weibull", "cure"),
        ("turbine", "sev", "plain"),
        ("genfan", "weibull", "shape"),
    ],
)
def test_a_variant_of_a_fit_serves_every_view(name, estimate, variant):
    every_view(subject=name, estimate=estimate, variant=variant)


@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize("family", [n if n in ("weibull", "lomax") else slow(n) for n in FAMILIES])
def test_families_at_their_sliders_ends(family, end):
    ends = {
        f"{family}.{name}": given[end]
        for name, given in FAMILIES[family].parameters.items()
        if isinstance(given, tuple)
    }
    heavy = end == 0 and family in ("loglogistic", "lomax", "pareto", "burr")
    refusal = (
        (["decisions/burn_in"], "infinite") if heavy or family == "inverse_exponential" else ()
    )
    every_view(*refusal, subject="distribution", family=family, **ends)


@pytest.mark.parametrize(
    ("data", "refused", "because"),
    [
        ("5", NEED_A_HAZARD, "at least 3 failures"),
        ("0", NO_FAILURE | {"start/summary"}, "every time here is 0"),
        ("5+ 6+ 7+", NO_FAILURE, "no failure"),
        ("0 2 4+ 7 9", NEED_A_HAZARD, "failure at time 0"),
        ("400+ 650+ 700+ 900", NEED_A_HAZARD, "at least 3 failures"),
        ("4 4 4 4 4 4", NEED_A_HAZARD, "different times"),
        (
            "A,B\n5+,2\n6+,4\n8+,7\n9+,10+",
            NEED_A_HAZARD | TIME_ON_TEST | {"two_designs/intervals", "factors/lasting"},
            "no failure",
        ),
        slow(
            "A,B\n1,11\n2,12\n3,14\n4,17\n5,20",
            ["two_designs/orders", "factors/lasting"],
            "no common stretch",
        ),
        slow(
            "group,entry,time\nA,0,1\nA,0,2\nA,0,3\nB,5,7\nB,5,8\nB,6,9",
            ["two_designs/orders", "two_designs/intervals", "start/populations"]
            + [f"factors/{code}" for code in ("effects", "life", "lasting", "aging")],
            "share no interval",
        ),
        ("lower,upper,count\n0,5,3\n5,,7", NEED_A_HAZARD, "inspected at one time"),
        ("lower,upper\n0,5\n0,5\n0,5", NO_FAILURE - TIME_ON_TEST, "had failed before its first"),
        slow("time,mode\n1,a\n2,b\n3,a\n4,a\n5,a\n6,Censored", (), ""),
        (
            "temperature,time,failed\n50,9,0\n50,9,0\n70,4,0\n70,9,0\n90,1,1\n90,2,1\n90,4,1",
            NEED_A_HAZARD
            | TIME_ON_TEST
            | {"two_designs/intervals"}
            | {f"factors/{code}" for code in ("life", "stress", "clock", "lasting", "aging")},
            "two or more levels",
        ),
    ],
)
def test_awkward_data(data, refused, because):
    every_view(refused, because, upload=data)


@pytest.mark.parametrize(
    ("formula", "refused", "because"),
    [("exp(-t)", ["decisions/burn_in"], "infinite"), slow("max(0, t - 1)", (), "")],
)
def test_awkward_formulas(formula, refused, because):
    every_view([*refused, "relative_aging/map"], because, subject="formula", formula=formula)


def test_a_negative_hazard_is_refused_by_every_view_that_uses_it():
    found = results(subject="formula", formula="2 - t")
    refused = {
        where for where, each in found.items() if "is negative from t = 2" in texts(each)[-1]
    }
    others = {code for _, code in found.keys() - refused}
    assert others == {
        "definitions",
        "effects",
        "trend",
        "table",
        "study",
        "lemma",
        "plan",
        "demonstration",
    }


@pytest.mark.parametrize(
    ("page", "code"), [(page, code) for page in TABS for code in presets.examples(page)]
)
def test_each_example_loads_in_full(page, code):
    visit = Visit(page).set("Examples from the paper", code).check_drawn()
    assert not visit.app.error
    assert presets.examples(page)[code].text in visit.text
    assert visit.widget("Examples from the paper").value == code
    visit.check_settings(page, presets.examples(page)[code].settings)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "first", "title"),
    [
        (page, *each)
        for page in [*list(TABS)[1:], "your_data"]
        for each in (presets.walkthroughs(page) or {"1": "Walk me through it"}).items()
    ],
)
def test_each_walkthrough_step_by_next_and_by_its_own_link(page, first, title):
    steps, visit = presets.steps(page, presets.walkthrough_of(first)), Visit(page).click(title)
    assert 4 <= len(steps) <= 6
    for number, step in steps.items():
        for arrived in (visit, Visit(page, step=number)):
            assert step.text in arrived.check_drawn().text
            assert step.answer not in arrived.text
            assert not re.search(
                r"\b(scroll|tab|below)\b", step.text.replace("below 1", ""), re.IGNORECASE
            )
            arrived.check_settings(page, presets.settings_of(page, {"step": number}))
        assert visit.link["step"] == number
        assert step.answer in visit.click("Show the answer").text
        if number != list(steps)[-1]:
            visit.click("Next")
    assert visit.click("Back").link["step"] == list(steps)[-2]


@pytest.mark.slow
@pytest.mark.parametrize("page", TABS)
def test_each_view_is_drawn_and_its_python_runs(page):
    for subject in {"start": ["hoel"], "two_designs": ["fluid"], "factors": ["capacitor"]}.get(
        page, ["example"]
    ):
        visit = Visit(page, subject=subject)
        for tab in [code for code in TABS[page] if code != "fleets"]:  # No preloaded set has two.
            visit.go(page, subject=subject, tab=tab)
            assert visit.app.session_state["frame"][1] == tab
            if tab != "definitions":
                visit.check_drawn()
            if visit.app.code:
                visit.run_python()


@pytest.mark.slow
def test_the_model_at_the_stress_in_use_and_one_mode_are_subjects():
    every_view(subject="hoel", mode=2)
    others = TABS.keys() - {"two_designs", "factors", "repairs"}
    for where, found in every_view(subject="fluid", group="use", pages=others).items():
        if where not in (
            "start/findings",
            "weighted_means/definitions",
            "relative_aging/table",
            "order_statistics/lemma",
        ):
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


@pytest.mark.parametrize("seed", [0, *map(slow, range(1, 12))])
def test_random_links_never_raise(seed):
    """Each link sets a few of the controls that its view asked for, to extreme values."""
    generator = np.random.default_rng(seed)

    def value_for(control):
        if control.kind in ("choice", "radio", "notches"):
            return generator.choice(list(control.shape))
        if control.kind in ("slider", "whole"):
            return generator.choice(control.shape[:2])
        return generator.choice({"line": FORMULAS, "switch": ["0", "1"]}.get(control.kind, NUMBERS))

    answered = 0
    for _ in range(8):
        page = registry.pages()[generator.choice(list(TABS))]
        values = {
            "subject": generator.choice(
                ["distribution", "sample", "formula", *PRELOADED][:: generator.choice([1, 20])]
            )
        }
        view = page.views_and_sections[generator.integers(len(page.views_and_sections))]
        for _ in range(4):
            settings = Settings(values)
            subject = pick_subject(settings, on_offer(), page.example, one_group=page.one_group)
            if view.code in page.views_for(subject, settings):
                check_result(found := view(subject, settings), (view.code, values))
                answered += bool(found.answer)
            controls = [
                each
                for each in settings.controls[1:]
                if each.kind not in ("note", "job", "menu", "button")
            ]
            values = values | {
                each.name: str(value_for(each)) for each in generator.choice(controls, 2)
            }
    assert answered >= 8


@pytest.mark.parametrize("link", ["until=5e-324", "subject=distribution&weibull.scale=5e-324"])
@pytest.mark.slow
def test_the_smallest_numbers(link):
    every_view(link=link)
