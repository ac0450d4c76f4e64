"""The page Repairs, and the view of unlike parts."""

import numpy as np
import pytest

import core
from tests.pages.harness import Visit, check_result, result, results, texts
from tests.support import REFERENCE


def file(name):
    return (REFERENCE / "repairs" / f"{name}.csv").read_text()


def test_the_valve_seats_as_in_r():
    answer = " ".join(texts(result("repairs", "trend")))
    for words in (
        "come faster",
        "p = 0.017",
        "shape is 1.4 ",
        "348 days",
        "no clear trend (p = 0.402)",
    ):
        assert words in answer
    assert "2,871 days, past the oldest age" in result("repairs", "next").answer


def test_a_cheap_overhaul_has_the_period_of_the_closed_form():
    period = 553.64302 * (0.4 / 0.39958) ** (1 / 1.39958)
    assert (
        f"Overhaul every {period:.0f} days" in result("repairs", "next", overhaul_cost=0.4).answer
    )


def test_reliability_growth_in_one_machine():
    found = results(upload=file("growth_test"), pages=["repairs"])
    assert "come more slowly" in found["repairs", "trend"].answer
    assert "No overhaul pays" in found["repairs", "next"].answer
    assert ("repairs", "units") not in found


def test_two_fleets_from_an_upload_with_no_question():
    visit = Visit().upload(file("cgd"))
    assert "76 repairs" in visit.text
    text = visit.go("repairs", subject="upload", tab="fleets").check_drawn().text
    assert "rIFN-g needs fewer repairs:** 0.33 times" in text


def test_data_without_repairs_get_an_invitation():
    assert "needs data on repairs" in result("repairs", "trend", subject="leukemia").answer


@pytest.mark.parametrize("of", ["rate", "power"])
def test_the_rate_of_repair_is_a_subject_with_bands(of):
    found = results(subject="valve_seats", of=of, pages=["weighted_means", "relative_aging"])
    for where, each in found.items():
        check_result(each, where)
        assert each.answer, where
    hazard = found["relative_aging", "curves"].shown[0].curves[0]
    assert (hazard.lower < hazard.y).all()
    assert np.max(hazard.x) == 761


def unlike(**settings):
    return result("order_statistics", "structure", **settings)


def test_a_bridge_of_exponential_parts():
    found = unlike(subject="distribution", family="exponential", classic="bridge", mission=0.5)
    p = np.exp(-0.5)
    assert f"**{2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5:.2f}**" in found.answer
    assert "Improve a, b, c or d first" in found.answer
    assert found.more[3].boxes[0].top.tolist() == pytest.approx([0, 0.2, 0.6, 0.2, 0])
    classes = {row["Class"]: (row["Every part"], row["The system"]) for row in found.more[4].rows}
    assert (classes["IFRA"], classes["DFR"]) == ((True, True), (True, False))


def test_parts_from_groups_have_limits_and_the_python_runs():
    settings = {
        "structure_pump": "series(x, y)",
        "life_x": "group1",
        "life_y": "group2",
        "mission": 5,
    }
    settings |= {"subject": "gehan", "estimate": "weibull"}
    fits = [core.fit(sample, core.Weibull) for sample in core.load_dataset("gehan").groups.values()]
    assert f"**{fits[0].survival(5) * fits[1].survival(5):.3f} (" in unlike(**settings).answer
    Visit("order_statistics", tab="structure", **settings).check_drawn().run_python()


def test_a_mistake_in_the_structure_is_pointed_at_and_can_be_mended():
    visit = Visit("order_statistics", tab="structure").set("Structure", "series(a, b")
    assert "At character 12" in visit.warnings[0]
    assert "The system lasts" in visit.set("Structure", "series(a, b)").text


def fleet_of(ages, kinds=("",)):
    rows = [
        f"U{unit},{age + unit / 10},{int(age < 1000)},{kinds[at % len(kinds)]}"
        for unit in range(12)
        for at, age in enumerate([*ages, 1000])
    ]
    return "unit,hours,event,type\n" + "\n".join(rows)


def test_a_bathtub_gets_no_advice_from_the_power_law():
    found = results(upload=fleet_of([1, 3, 6, 12, 25, 50, 850, 920, 960, 990]), pages=["repairs"])
    answer = found["repairs", "trend"].answer
    assert answer == "**With age, repairs first come more slowly, and then faster.**"
    assert "the smooth rate of repair is used" in " ".join(found["repairs", "next"].warnings)


def test_a_rate_that_peaks_in_midlife_is_no_steady_trend():
    found = result("repairs", "trend", upload=fleet_of([330, 400, 440, 470, 520, 560, 640]))
    assert found.answer == "**With age, repairs first come faster, and then more slowly.**"


def test_the_kind_of_a_repair_is_no_fleet():
    found = results(upload=fleet_of([150, 350, 650, 850], ("elec", "mech")), pages=["repairs"])
    assert ("repairs", "fleets") not in found
    assert len(found["repairs", "trend"].shown[0].data.unit.unique()) == 12


def test_repairs_that_come_in_pairs_are_no_trend():
    once, twice = (
        result("repairs", "trend", upload=fleet_of(np.repeat([180, 390, 610, 820], n)))
        for n in (1, 2)
    )
    assert twice.more[1].rows == once.more[1].rows


def test_the_aging_of_a_system_is_judged_at_its_own_ages():
    text = f"series({', '.join('abcdefghijkl')})"
    assert "bathtub" not in unlike(subject="aarset", structure_pump=text).answer
