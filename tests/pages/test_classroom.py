"""Hidden truths, walkthroughs and question sheets."""

import html
import re
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from scipy import integrate

from pages.content import presets
from pages.ui.report.question_sheet import Sheet, key_as_html, questions_as_html
from tests.pages.harness import Visit, result, verdicts_in

SAMPLE = "subject=sample&family=gompertz&gompertz.eta=0.35&units=30&sample=7"
ADDRESS = "https://example.org/app"


def labels(widgets):
    return [each.label for each in widgets]


def student_of(page="relative_aging"):
    lecturer = Visit(page, SAMPLE).set("Show the truth", False)
    return lecturer, Visit(page, **lecturer.link)


def test_a_students_link_has_the_same_sample_but_neither_the_truth_nor_its_switch():
    lecturer, student = student_of()
    assert not re.search(
        "gompertz|eta|0\\.35", str(student.link) + student.text.replace("beta", "")
    )
    assert "Show the truth" not in labels(student.app.toggle)
    assert not student.app.code
    np.testing.assert_array_equal(*(each.curve("Hazard", "Hazard") for each in (lecturer, student)))
    assert "Truth" not in set(student.charts["Hazard"]["lines"].curve)
    assert lecturer.set("Show the truth", True).link["family"] == "gompertz"


def test_a_student_cannot_find_the_truth_by_choosing_a_distribution_or_editing_the_link():
    _, student = student_of()
    edited = Visit("relative_aging", **student.link, truth=1)
    assert "Truth" not in set(edited.charts["Hazard"]["lines"].curve)
    assert student.set("Data or distribution", "distribution").widget("Family").value == "weibull"


def test_a_released_link_with_a_hidden_truth_becomes_opaque():
    assert "gompertz" not in str(Visit("relative_aging", f"{SAMPLE}&truth=0").link)


def test_a_damaged_link_says_so():
    assert "damaged" in Visit("relative_aging", "subject=sample&hidden=abc").text


def test_a_walkthrough_gives_back_the_students_sample_even_after_a_reload():
    _, student = student_of("weighted_means")
    link, text = student.link, student.text
    reloaded = Visit("weighted_means", **student.click("Walk me through it").click("Next").link)
    assert (reloaded.click("Close").link, reloaded.text) == (link, text)


def test_the_answer_keeps_the_instructions():
    step, visit = presets.steps("weighted_means")["1"], Visit("weighted_means", step=1)
    said = visit.click("Show the answer").text
    assert all(each in said for each in (step.text, step.question, step.answer))


def test_the_controls_that_a_step_names_leave_the_sidebar():
    visit = Visit("decisions", step=1, present=1)
    assert "shape" in labels(visit.app.main.slider)
    assert "shape" not in labels(visit.app.sidebar.slider)


def test_a_quiz_link_has_no_way_to_the_answer():
    visit = Visit("relative_aging", step=6, quiz=1, reveal=1)
    assert presets.steps("relative_aging")["6"].answer not in visit.text
    assert not {"Show the answer", "Next", "Close"} & set(labels(visit.app.button))
    assert "Show the truth" not in labels(visit.app.toggle)


def classes_by_brute_force(hazard):
    t = np.linspace(0, 40, 16_001)
    cumulative = integrate.cumulative_simpson(hazard(t), x=t, initial=0)
    survival = np.exp(-cumulative)
    left = integrate.cumulative_simpson(survival[::-1], dx=t[1], initial=0)[::-1][:2400]
    left, places = left / survival[:2400], np.arange(0, 2400, 20)
    gains = cumulative[places[:, None] + places] - cumulative[places, None] - cumulative[places]
    least = {
        "IFR": np.diff(hazard(t[:2400])).min(),
        "IFRA": np.diff(cumulative[1:2400] / t[1:2400]).min(),
        "NBU": gains.min(),
        "DMRL": -np.diff(left).max(),
        "NBUE": left[0] - left.max(),
    }
    return {name for name, value in least.items() if value > -1e-7}


def in_parallel(t):
    return (1 + 2 * np.exp(-t) - 3 * np.exp(-2 * t)) / (1 + np.exp(-t) - np.exp(-2 * t))


@pytest.mark.parametrize(
    ("step", "hazard", "holds", "fails"),
    [
        (2, in_parallel, "IFRA", "IFR"),
        (
            3,
            lambda t: -2 * np.expm1(-(t**2)) * (1 - 0.75 * np.exp(-4 * (t - 3) ** 2)),
            "NBU",
            "IFRA",
        ),
        (4, lambda t: t * (1 - 0.5 * np.exp(-20 * (t - 1) ** 2)), "DMRL", "IFR"),
        (5, lambda t: (1 + t) * (1 - 0.8 * np.exp(-20 * (t - 2) ** 2)), "NBUE", "NBU"),
    ],
)
def test_each_example_of_a_classical_class_separates_it_as_its_step_says(
    step, hazard, holds, fails
):
    link = presets.all_steps("relative_aging")[f"classes-{step}"].link
    shown = verdicts_in(result("relative_aging", "classes", link))
    expected = classes_by_brute_force(hazard)
    assert (holds in expected, fails in expected) == (True, False)
    assert {n for n in ("IFR", "IFRA", "NBU", "DMRL", "NBUE") if shown[n] == "Holds"} == expected


def links_in(page):
    return [html.unescape(each) for each in re.findall("href='(.*?)'", page)]


def opened(link):
    parts = urlsplit(link)
    return Visit(parts.path.removeprefix("/app/") or "start", **dict(parse_qsl(parts.query)))


def test_a_sheet_has_each_question_with_its_link_and_only_the_key_has_the_answers():
    sheet = Sheet(ADDRESS, "order_statistics", "")
    questions, key = map(html.unescape, (questions_as_html(sheet), key_as_html(sheet)))
    steps = presets.steps("order_statistics").values()
    assert all(s.question in questions and s.answer not in questions for s in steps)
    assert all(s.answer in key for s in steps)
    assert "weibull" not in questions.lower()
    assert list(steps)[1].question in opened(links_in(questions)[1]).text


def test_each_student_has_another_sample_and_the_key_says_what_each_one_shows():
    own = presets.parse_link(f"{SAMPLE}&true_ratio=0.25")
    sheet = Sheet(ADDRESS, "two_designs", "", 3, own)
    key = key_as_html(sheet)
    assert "Gompertz(eta 0.35, b 1). The hazard of Design B is 0.25 times" in key
    assert links_in(questions_as_html(sheet))[5::6] == links_in(key)
    visits = [opened(link) for link in links_in(key)]
    assert len({visit.text for visit in visits}) == 3
    for seed, visit in zip(sheet.seeds, visits, strict=True):
        assert sheet.headline(seed) in visit.text
        assert "60 units" in visit.text


def test_a_student_in_a_walkthrough_cannot_print_the_key_and_can_choose_the_sample_again():
    _, student = student_of("weighted_means")
    link = student.link
    assert "Answer key" in labels(Visit("weighted_means", step=1).app.get("download_button"))
    assert "Answer key" not in labels(
        student.click("Walk me through it").app.get("download_button")
    )
    assert student.set("Data or distribution", "sample").link == link


def test_the_key_says_what_the_true_hazard_does():
    sheet = Sheet(ADDRESS, "relative_aging", "", 1, {"subject": "sample", "family": "lognormal"})
    assert sheet.truth().endswith("Its hazard has a hump.")
