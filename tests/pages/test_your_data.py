import datetime

import pytest

from tests.pages.harness import TABS, Visit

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
        "Not used": "serial",
        "Left out: no time is given": "row 26",
    }


def test_becomes_the_subject_of_every_page():
    visit = Visit().upload(PUMPS)
    for page in TABS:
        assert visit.go(page).check_drawn().widget("Subject").value == "upload"
        assert "the data do not travel" in visit.text
    assert visit.table("At risk at time")["0"].tolist() == ["12", "12"]


def test_pasted_times():
    visit = Visit("your_data")
    visit.widget("Or paste").set_value("120, 340, 410+, 560, 900+")
    assert "5 units, of which 3 failed" in visit.click("Read the text").text


def test_each_choice_can_be_changed():
    visit = Visit().upload(PUMPS)
    assert "of which 6 failed" in visit.set("Values that mean a failure", ["0"]).text
    assert (
        "6 failed** and 18 are censored (had not failed), in 1 group"
        in visit.set("Group column", "").text
    )
    assert "of which 24 failed" in visit.set("Status column", "").text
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
    assert "median life of t = 3 " in first.go("start").text
    assert "median life of t = 30 " in second.go("start").text
    stranger = Visit("start", **first.link)
    assert "do not travel with a link" in stranger.warnings[0]
    assert "Leukemia" in stranger.text


@pytest.mark.parametrize("page", [*TABS, "your_data"])
def test_users_words_stay_text_in_markdown(page):
    word = "![x](picture.png) `**a**` $b$"
    content = PUMPS.replace("X", word).replace("hours", "time (_u_)").replace("serial", word)
    visit = Visit().upload(content, "[file](link).csv")
    for tab in TABS.get(page, [""]):
        visit.go(page, subject="upload", tab=tab)
        cells = [
            str(c) for t in visit.app.table for c in (*t.value.columns, *t.value.to_numpy().flat)
        ]
        for text in (*visit.text.splitlines(), *cells):
            outside_code = "".join(text.split("`")[::2])
            assert not any(part in outside_code for part in ("](", "**a**", "$b$", "_u_")), text
