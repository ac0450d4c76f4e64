import datetime

import numpy as np
import pytest

import core
from pages.content import presets
from tests.pages.harness import TABS, Visit, result

PUMPS = "serial,hours,failed,design\n" + "\n".join(
    f"S{i},{40 + 17 * i},{int(i % 4 > 0)},{'XY'[i % 2]}" for i in range(24)
)


def understood(visit):
    return dict(visit.table("Understood as").to_numpy().tolist())


def test_says_what_it_understood():
    visit = Visit().upload(PUMPS + "\nS99,,1,X")
    assert "24 units, of which 18 failed" in visit.text
    assert "The unit of time is hours" in visit.text
    assert understood(visit) == {
        "Time": "column hours",
        "Status": "column failed",
        "Group": "column design",
        "Failed": "status 1",
        "Censored": "status 0",
        "Not used: names of units": "serial",
        "Left out: no time is given": "row 26",
    }


def test_becomes_the_subject_of_every_page():
    visit = Visit().upload(PUMPS)
    for page in TABS:
        assert visit.go(page).check_drawn().widget("Subject").value == "upload"
        assert "but not the data" in visit.text
    assert [row[0] for row in visit.go("two_designs").at_risk("Reliability")] == ["12", "12"]


def test_pasted_times():
    visit = Visit("your_data")
    visit.widget("Or paste").set_value("120, 340, 410+, 560, 900+")
    assert "5 units, of which 3 failed" in visit.click("Read the text").text


def test_each_choice_can_be_changed():
    visit = Visit().upload(PUMPS)
    assert "of which 6 failed" in visit.set("Values that mean a failure", ["0"]).text
    assert "6 failed** and 18 are censored, in 1 group" in visit.set("Role of column 4", "").text
    assert "of which 24 failed" in visit.set("Role of column 3", "").text
    assert "The unit of time is km" in visit.set("Unit of time", "km").text


def test_asks_one_question_about_a_column_named_censor():
    visit = Visit().upload(PUMPS.replace("failed", "censor"))
    assert "One question" in visit.warnings[0]
    assert not visit.charts
    answer = "0 means a failure"
    assert "of which 6 failed" in visit.set("Your answer", answer).text


def test_asks_for_a_cut_off_date():
    visit = Visit().upload("installed,failed on\n2020-01-01,2020-01-31\n2020-02-01,")
    visit.set("Cut-off date", datetime.date(2020, 3, 1))
    assert visit.table("Shortest").iloc[0, 1:].tolist() == ["2", "1", "29", "30"]


def test_a_failed_upload_leaves_the_earlier_data():
    visit = Visit().upload(PUMPS).upload("time\n3\nabc\n5", "bad.csv")
    assert 'Row 3 has "abc"' in visit.warnings[0]
    assert "24 units, of which 18 failed" in visit.text
    assert "6 of 12 units failed" in visit.go("start").text


def test_visitors_never_see_each_others_data():
    first, second = Visit().upload("1 2 3 4 5"), Visit().upload("10 20 30 40 50")
    assert "median life of 3 " in first.go("start").text
    assert "median life of 30 " in second.go("start").text
    stranger = Visit("start", **first.link)
    assert "do not travel with a link" in stranger.warnings[0]
    assert "Leukemia" in stranger.text


@pytest.mark.parametrize("name", presets.templates())
def test_each_template_reads_with_no_question(name):
    visit = Visit("your_data").set("Or start from", name).click("Try it").check_drawn()
    assert len(visit.warnings) == (name == "messy")


def test_a_warning_follows_the_data_until_one_click_settles_it():
    visit = Visit().upload(presets.templates()["messy"]["text"])
    for page in TABS:
        said = visit.go(page).text if page == "factors" else visit.go(page).warnings[0]
        assert ("goes with life" if page == "factors" else "clearly differ") in said
    assert not any("clearly differ" in each for each in visit.click("Split by it").warnings)
    assert "**fine lasts longer.**" in visit.go("two_designs").text


def test_roles_can_be_changed_after_a_refusal():
    visit = Visit().upload("time,group\n" + "".join(f"{t + 1},g{t // 2}\n" for t in range(300)))
    assert "the limit is 100" in visit.warnings[0]
    assert "300 units" in visit.set("Role of column 2", "").text


def test_two_columns_can_be_made_the_ends_of_intervals():
    visit = Visit().upload("time,x,y\n1,2,4\n2,3,6\n3,1,5\n4,2,9")
    visit.set("Role of column 2", "lower")
    if "Interval's end" not in str([table.value for table in visit.app.table]) or visit.app.error:
        visit.set("Role of column 3", "upper")
    assert understood(visit)["Interval's end"] == "column y"


def test_a_new_label_for_the_unit_reads_nothing_again(monkeypatch):
    visit = Visit().upload(PUMPS)
    monkeypatch.setattr(core, "read_lifetimes", lambda *_, **__: pytest.fail("read again"))
    assert " km (95%" in visit.set("Unit of time", "km").go("start").text


def test_the_owner_chooses_the_words():
    assert (
        "patients died"
        in Visit().upload(PUMPS).go("start").set("These are lives of", "patients").text
    )


@pytest.mark.slow
def test_whole_years_give_no_verdict_until_their_rounding_is_known():
    generator = np.random.default_rng(3)
    lives, ages = generator.exponential(20, 1000), generator.integers(1, 11, 1000)
    rows = zip(np.minimum(np.ceil(lives), ages).astype(int), lives <= ages, strict=True)
    data = "years,failed\n" + "".join(f"{t},{int(failed)}\n" for t, failed in rows)
    assert "The data cannot tell" in result("start", "summary", upload=data).answer
    assert "The data cannot show" in result("decisions", "replace", upload=data).answer
