"""The findings, on data whose truth is known."""

import re

import numpy as np
import pandas as pd
import pytest

import core
from benchmarks.findings import KINDS, findings_in
from core.analysis.loaded import PRELOADED
from core.wording.kinds import kind_of
from pages.content import gallery
from pages.ui import registry
from pages.ui.data_sets import on_offer, read_file
from pages.ui.pickers.subject import pick_subject
from pages.ui.settings.controls import Settings
from pages.ui.settings.links import upgrade_settings
from pages.views.start.findings import findings_with
from tests.pages.harness import Visit, result, results, texts


def by_topic(found):
    return {each.topic: each for each in found}


def of_preloaded(name, **settings):
    values = {"subject": name} | settings
    return findings_with(pick_subject(Settings(values), on_offer(), name), Settings(values))


def weibull(shape, scale, size):
    """Lives at even steps through the law."""
    return scale * (-np.log1p(-(np.arange(size) + 0.5) / size)) ** (1 / shape)


@pytest.mark.parametrize(
    ("name", "first", "words"),
    [
        ("leukemia", "life", "median survival time is 702 days"),
        ("gehan", "groups", "0.21 times as high (0.088 to 0.45)"),
        ("deadbolt", "groups", "cannot tell whether Design A or Design B"),
        ("fluid", "stress", "At 26 kV, the mildest tested"),
        ("rotterdam", "groups", "without that, therapy = no seems better"),
        ("valve_seats", "trend", "Repairs come faster"),
    ],
)
def test_the_kind_of_data_chooses_the_first_question(name, first, words):
    found = of_preloaded(name)
    assert found[0].topic == first
    assert words in found[0].markdown


@pytest.mark.parametrize(
    "name", [n if n == "hoel" else pytest.param(n, marks=pytest.mark.slow) for n in PRELOADED]
)
def test_each_has_a_picture_and_a_link_to_a_view_that_answers(name):
    found = of_preloaded(name)
    assert 3 <= len(found) <= 6
    for each in found:
        page, settings = each.link
        assert each.picture is not None
        assert result(page, **settings).answer


@pytest.mark.slow
def test_wear_out_gets_its_break_even_but_only_in_equipment():
    lives = pd.DataFrame({"hours": weibull(2.5, 1000, 400), "failed": 1})
    found = by_topic(findings_in(lives))
    assert found["aging"].numbers["trend"] == "IFR"
    assert found["life"].results["median"].estimate == pytest.approx(864, rel=0.01)
    assert found["law"].results["parameters"]["shape"].estimate == pytest.approx(2.5, rel=0.02)
    ratio = found["replacement"].results["cost_ratio"]
    assert 1.6 < ratio.lower < 1.7985 < ratio.upper < 2  # The law's own, by a plain sum.
    patients = lives.rename(columns={"failed": "died"}).assign(patient=np.arange(400))
    assert "replacement" not in by_topic(findings_in(patients))


def test_groups_that_differ_are_not_pooled_into_a_false_fall():
    parts = [pd.DataFrame({"hours": weibull(1, 10**at, 80), "design": at}) for at in (1, 2)]
    found = by_topic(findings_in(pd.concat(parts).assign(failed=1)))
    assert "design = 2 lasts longer than design = 1" in found["groups"].markdown
    assert found["aging"].status == "open"
    assert "populations" not in found


def test_many_groups_are_ranked_with_the_other_factors_held_fixed():
    """Arm A triples the hazard, but has the youngest patients."""
    generator = np.random.default_rng(3)
    arm = np.repeat(["A", "B", "C"], 150)
    age = generator.normal(np.repeat([40, 55, 60], 150), 8)
    rate = np.exp(0.12 * (age - 50)) * np.where(arm == "A", 3, 1)
    frame = pd.DataFrame({"days": generator.exponential(100 / rate), "died": 1, "arm": arm})
    first = core.findings(frame.assign(age=age.round()), known="age")[0]
    assert (first.status, first.numbers["against"]) == ("found", "A")
    assert "without that, A seems best" in first.markdown


def test_fleets_that_differ_make_no_trend():
    """Both are steady, and the better one is watched for less time."""
    rows = [
        (f"{fleet}{unit}", fleet, age, int(age < end))
        for fleet, end, gap in (("new", 400, 200), ("old", 1000, 50))
        for unit in range(20)
        for age in [*np.arange((unit + 0.5) * gap / 20, end, gap), end]
    ]
    frame = pd.DataFrame(rows, columns=["machine", "design", "hours", "event"])
    found = by_topic(findings_in(frame))
    assert (found["fleets"].status, found["trend"].status) == ("found", "open")


def test_employees_who_left_are_not_left_censored():
    rows = "".join(f"\nE{t},{t / 4},{'left' if t % 3 else 'active'}" for t in range(4, 44))
    loaded = read_file("a.csv", f"employee,tenure_years,status{rows}".encode(), {})
    assert (loaded.everyone.exact, loaded.everyone.failures) == (True, 27)
    assert kind_of("a.csv", loaded.dataset) == "employees"


def test_a_scaled_unit_keeps_its_scale():
    said = result("start", "findings", upload="Hundreds of Hours\n3\n5\n8\n13\n21")
    assert "8 hundred hours" in said.cards[0].markdown


def test_a_second_question_that_passes_only_the_usual_level_is_a_hint():
    found = by_topic(of_preloaded("circuits"))["populations"]
    assert 0.025 < found.numbers["pvalue"] < 0.05
    assert found.markdown.startswith("**Only a hint")


def test_the_stress_in_use_is_never_made_up():
    assert of_preloaded("fluid")[0].numbers["at"] == [26]
    assert of_preloaded("fluid", use="20")[0].markdown.startswith("**At 20 kV, 10% would have")


def test_with_no_failure_it_says_what_is_ruled_out():
    life = by_topic(findings_in(pd.DataFrame({"hours": [500] * 29, "failed": 0})))["life"]
    assert f"at least {100 * 0.05 ** (1 / 29):.1f}% are still working at 500 hours" in life.markdown


@pytest.mark.slow
def test_no_number_lies_far_past_the_data():
    lives = np.append(weibull(0.3, 1, 9), np.full(3000, 365))
    content = pd.DataFrame({"days": lives, "failed": (lives < 365) * 1}).to_csv(index=False)
    for tab in ("findings", "fits"):
        said = result("start", tab, upload=content)
        assert "e+" not in " ".join(texts(said))


@pytest.mark.slow
def test_data_with_nothing_in_them_seldom_get_a_finding():
    generator = np.random.default_rng(5)
    found = [findings_in(make(generator, 80)) for make in KINDS.values() for _ in range(10)]
    assert sum(any(each.status == "found" for each in own) for own in found) <= len(found) / 10


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("time,status,age,sex,ph.ecog", "clinical"),
        ("days,died,treatment,sex,weight", "patients"),
        ("tenure,quit,sex,salary,team", "employees"),
        ("months,churned,plan,region,sex", "customers"),
        ("lifespan,status,diet,sex,batch", "animals"),
        ("Breaking strength (MPa),status,a,b,c", "strength"),
        ("hours,failed,operator sex,b,c", "units"),
        ("time,status,a,b,c", "units"),
    ],
)
def test_the_words_come_from_the_file(header, kind):
    rows = "".join(f"\n{t},{t % 2},{t % 3},{t % 5},{t % 4}" for t in range(10, 40))
    time, status = header.split(",")[:2]
    loaded = read_file("a.csv", (header + rows).encode(), {"time": time, "status": status})
    assert kind_of("a.csv", loaded.dataset) == kind


@pytest.mark.slow
def test_no_view_says_per_inche():
    content = "wear (inches)\n" + "\n".join(map(str, weibull(2, 9, 30)))
    said = " ".join(t for each in results(upload=content).values() for t in texts(each))
    assert set(re.findall(r"per inch\w*", said)) == {"per inch"}


@pytest.mark.slow
def test_start_invites_and_a_dropped_file_lands_on_its_findings():
    visit = Visit()
    assert [*gallery.OF_THE_PAPERS, *gallery.OTHERS][:3] == ["leukemia", "glass_fiber", "deadbolt"]
    assert {*gallery.OF_THE_PAPERS, *gallery.OTHERS} == set(PRELOADED)
    assert len(visit.app.get("vega_lite_chart")) == len(PRELOADED)
    visit.app.file_uploader[0].set_value(("a.csv", b"hours\n3\n5\n8\n13\n21", "text/csv"))
    assert "The median life is 8 hours" in visit.run().text
    assert "papers' data" in visit.click("Other data").text


def test_a_dropped_file_with_a_question_goes_where_it_is_asked():
    visit = Visit()
    content = b"time,censor\n3,1\n5,0\n8,0\n9,1\n12,0"
    visit.app.file_uploader[0].set_value(("a.csv", content, "text/csv"))
    assert "One question" in visit.run().text


def test_a_released_link_to_the_summary_still_opens_it():
    assert Visit(subject="gehan").app.session_state["frame"][1] == "findings"
    assert Visit(subject="gehan", group=2).app.session_state["frame"][1] == "summary"


def test_the_sidebar_has_only_what_moves_the_view():
    def labels(**settings):
        return [each.label for each in Visit(subject="gehan", **settings).app.sidebar.selectbox]

    assert labels() == ["Data or distribution", "Confidence level"]
    assert labels(tab="data") == ["Data or distribution", "Group"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("topic", "change"),
    [("estimate", "lognormal"), ("level", 80), ("until", 12), ("bands", "simultaneous")],
)
def test_what_the_sidebar_hides_moves_nothing(topic, change):
    def shown(found):
        numbers = [each.numbers().to_csv() for each in found.blocks if hasattr(each, "numbers")]
        return found.answer, found.reading, numbers

    before, after = results(subject="gehan"), results(subject="gehan", **{topic: change})
    for (page, code), found in before.items():
        view = registry.pages()[page].find(upgrade_settings(page, {"tab": code})["tab"])
        if topic not in view.sidebar:
            assert shown(found) == shown(after[page, code]), (page, code)
