import json
import shlex

import numpy as np
import pytest

import core
from core.charts.drawing import specification
from pages.content import presets
from pages.ui.data_sets import read_file
from pages.ui.frame.exports import Source, as_csv, as_image, can_draw
from pages.ui.report import command
from pages.views.your_data import account
from tests.pages.harness import TABS, Visit, result

PUMPS = "serial,hours,failed,design\n" + "\n".join(
    f"S{i},{40 + 17 * i},{int(i % 4 > 0)},{'XY'[i % 2]}" for i in range(24)
)


def test_says_what_it_understood():
    visit = Visit().upload(PUMPS + "\nS99,,1,X")
    assert "24 units, of which 18 failed" in visit.text
    assert "The unit of time is hours" in visit.text
    assert "row 26: no time is given" in visit.text
    roles = {"serial": "ignore", "hours": "time", "failed": "status", "design": "group"}
    assert visit.roles == roles
    assert visit.widget("Values that mean a failure").value == ["1"]


@pytest.mark.slow
def test_becomes_the_subject_of_every_page():
    visit = Visit().upload(PUMPS)
    for page in TABS:
        assert visit.go(page).widget("Data or distribution").value == "upload"
        assert "needs data on repairs" in visit.text if page == "repairs" else visit.check_drawn()
        assert "but not the data" in visit.text
    assert [row[0] for row in visit.go("two_designs").at_risk("Reliability")] == ["12", "12"]


def test_pasted_times():
    visit = Visit("your_data")
    visit.widget("Or paste").set_value("120, 340, 410+, 560, 900+")
    assert "5 units, of which 3 failed" in visit.click("Read the text").text


def test_each_choice_can_be_changed():
    visit = Visit().upload(PUMPS)
    assert "of which 6 failed" in visit.set("Values that mean a failure", ["0"]).text
    assert "6 failed** and 18 are censored. The" in visit.set("Role of design", "known").text
    assert "of which 24 failed" in visit.set("Role of failed", "ignore").text
    assert visit.roles == {
        "serial": "ignore",
        "hours": "time",
        "failed": "ignore",
        "design": "known",
    }
    assert "The unit of time is km" in visit.set("Unit of time", "km").text
    assert "of which 18 failed" in visit.click("Undo my changes").text


def test_the_picture_has_a_dozen_lives_with_their_share_of_failures():
    (picture,) = account(read_file("pumps.csv", PUMPS.encode(), {})).shown
    assert (len(picture.data), picture.data.event.sum()) == (12, 9)
    assert set(picture.data.time) <= {40 + 17 * i for i in range(24)}
    (rare,) = account(read_file("f", b"time,event,count\n5,1,3\n9,0,900", {})).shown
    assert rare.data.event.tolist() == [True] * 2 + [False] * 10


@pytest.mark.slow
def test_an_assumption_follows_the_data_until_it_is_accepted():
    visit = Visit().upload(PUMPS.replace("failed", "status"))
    assert "of which 18 failed" in visit.text
    assert any("Assumed" in each for each in visit.go("relative_aging").warnings)
    visit.go("your_data").click("Accept and go on")
    assert not any("Assumed" in each for each in visit.go("relative_aging").warnings)


def test_changing_one_role_leaves_the_doubt_about_the_codes():
    visit = Visit().upload(PUMPS.replace("failed", "status"))
    doubt = 'Assumed: In "status", "1" means a failure'
    assert doubt in visit.text
    assert doubt in visit.set("Role of design", "batch").text
    assert "Assumed" not in visit.set("Values that mean a failure", ["0"]).text


def test_the_command_and_the_python_that_are_shown_read_the_next_export(
    tmp_path, monkeypatch, capsys
):
    text = PUMPS.replace("failed", "censor")
    flags, python = (each.value for each in Visit().upload(text).click("0 means a").app.code)
    monkeypatch.chdir(tmp_path)
    study = core.SavedStudy("data.csv", text.encode(), {"failed": ["0"]})
    (tmp_path / "data.aginglab").write_bytes(study.to_bytes())
    (tmp_path / "NEW_EXPORT").write_text("serial,hours,censor,design\nS1,4,0,X\nS2,9,1,X\nS3,7,0,X")
    found = {"core": core}
    exec(python.replace("from aginglab import core", ""), found)
    assert found["data"].pooled().failures == 2
    assert command.run([*shlex.split(flags)[2:], "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["units"], printed["failures"]) == (3, 2)


def test_the_command_and_the_report_list_the_assumptions(tmp_path, capsys):
    (file := tmp_path / "f.csv").write_text("time,status\n4,1\n9,0\n")
    assert command.run([str(file), "-o", str(tmp_path / "r.html")]) == 0
    assert 'Assumed: In "status", "1" means a failure' in capsys.readouterr().err
    assert "means a failure: 1 of 2 rows" in (tmp_path / "r.html").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("roles", "said"),
    [
        ({"x": "lower", "y": "upper"}, "3 units, of which 3 failed"),
        ({"x": "time", "y": "alive"}, "9 units, of which 5 failed"),
        ({"x": "time", "time": "failures", "y": "inspected"}, "19 units, of which 6"),
        ({"time": "ignore", "x": "failures", "y": "suspensions"}, "6 units, of which 3 failed"),
        ({"x": "one_group", "time": "ignore"}, "6 units, of which 6 failed"),
    ],
)
def test_the_table_of_columns_reaches_each_layout(roles, said):
    visit = Visit().upload("time,x,y\n3,1,9\n1,2,6\n2,3,4")
    for column, role in roles.items():
        visit.set(f"Role of {column}", role)
    assert said in visit.text
    assert not visit.app.error
    assert roles.items() <= visit.roles.items()


def test_a_table_can_be_read_as_a_list():
    visit = Visit().upload("time,x,y\n3,1,9\n1,2,6\n2,3,4").set("Layout", "list")
    assert "9 units, of which 9 failed" in visit.text


def test_rows_with_bad_cells_can_be_left_out_with_a_click():
    visit = Visit().upload("time,event\n3,1\nabc,1\n5,0").click("Leave out the rows")
    assert "2 units, of which 1 failed" in visit.text


def test_asks_one_question_about_a_column_named_censor():
    visit = Visit().upload(PUMPS.replace("failed", "censor"))
    assert "One question" in visit.warnings[0]
    assert not visit.charts
    assert visit.roles["censor"] == "status"
    assert "of which 6 failed" in visit.click("0 means a failure").text


def test_asks_for_a_cut_off_date():
    visit = Visit().upload("installed,failed on\n2020-01-01,2020-01-31\n2020-02-01,")
    visit.set("Cut-off date", "2020-03-01")
    assert visit.table("Shortest").iloc[0, 1:].tolist() == ["2", "1", "29", "30"]


@pytest.mark.slow
def test_a_failed_upload_leaves_the_earlier_data():
    visit = Visit().upload(PUMPS).upload("time\n3\nabc\n5", "bad.csv")
    assert 'Row 3 has "abc"' in visit.warnings[0]
    assert "24 units, of which 18 failed" in visit.text
    assert "24 units, of which 18 failed" in visit.go("start").text


def test_visitors_never_see_each_others_data():
    first, second = Visit().upload("1 2 3 4 5"), Visit().upload("10 20 30 40 50")
    assert "median life is 3**" in first.go("start").text
    assert "median life is 30**" in second.go("start").text
    stranger = Visit("start", **first.link)
    assert "do not travel with a link" in stranger.warnings[0]
    assert not stranger.charts
    assert "Leukemia" not in stranger.text


@pytest.mark.parametrize("name", presets.templates())
def test_each_template_reads_with_no_question(name):
    visit = Visit("your_data").set("Or start from", name).click("Try it").check_drawn()
    assert not visit.warnings


@pytest.mark.slow
def test_a_warning_follows_the_data_until_one_click_settles_it():
    visit = (
        Visit().upload(presets.templates()["messy"]["text"]).set("Role of Filter", "unconfirmed")
    )
    assert "varies with Filter" in visit.go("start").text
    for page in list(TABS)[1:]:
        said = visit.go(page).text if page == "factors" else visit.go(page).warnings[0]
        assert ("Life depends on Filter" if page == "factors" else "clearly differ") in said
    assert not any("clearly differ" in each for each in visit.click("Split by it").warnings)
    assert "**fine lasts longer.**" in visit.go("two_designs").text


def test_roles_can_be_changed_after_a_refusal():
    visit = Visit().upload("time,group\n" + "".join(f"{t + 1},g{t // 2}\n" for t in range(300)))
    assert "the limit is 100" in visit.warnings[0]
    assert "300 units" in visit.set("Role of group", "ignore").text


@pytest.mark.slow
def test_a_new_label_for_the_unit_reads_nothing_again(monkeypatch):
    visit = Visit().upload(PUMPS)
    monkeypatch.setattr(core, "read_lifetimes", lambda *_, **__: pytest.fail("read again"))
    assert " km** (" in visit.set("Unit of time", "km").go("start").text


@pytest.mark.slow
def test_the_owner_chooses_the_words():
    assert (
        "24 patients, of which 18 died"
        in Visit().upload(PUMPS).go("start").set("These are", "patients").text
    )


@pytest.mark.slow
def test_whole_years_give_no_verdict_until_their_rounding_is_known():
    generator = np.random.default_rng(3)
    lives, ages = generator.exponential(20, 1000), generator.integers(1, 11, 1000)
    rows = zip(np.minimum(np.ceil(lives), ages).astype(int), lives <= ages, strict=True)
    data = "years,failed\n" + "".join(f"{t},{int(failed)}\n" for t, failed in rows)
    assert "The data cannot tell" in result("start", "summary", upload=data).answer
    assert "The data cannot show" in result("decisions", "replace", upload=data).answer


def test_a_refused_paste_keeps_its_text():
    visit = Visit("your_data")
    visit.widget("Or paste").set_value("120\n340\nabc\n560")
    assert 'has "abc"' in visit.click("Read the text").warnings[0]
    assert visit.widget("Or paste").value == "120\n340\nabc\n560"


def test_replacing_the_data_can_be_undone_with_their_roles():
    visit = Visit().upload(PUMPS, "pumps.csv").set("Role of design", "batch").click("Try it")
    assert "pumps.csv has" not in visit.text
    assert "pumps.csv has **24 units" in visit.click("Back to pumps.csv").text
    assert visit.roles["design"] == "batch"


@pytest.mark.slow
def test_chosen_rows_are_used_and_stated_on_every_page():
    visit = Visit().upload(PUMPS).set("Keep the rows in which", "design").set("Value", "X")
    visit.click("Keep those").set("Leave out these rows", "2")
    stated = "Only 11 of the 24 rows are used: those with design = X, without row 2."
    assert "11 units, of which 6 failed" in visit.text
    for page in TABS:
        assert stated in visit.go(page).text, page
    assert "23 units" in visit.go("your_data").click("design=X").text


def test_the_units_and_the_event_take_the_users_words():
    visit = Visit().upload(PUMPS).set("The units", "bulbs").set("The event", "flowered")
    assert "24 bulbs, of which 18 flowered" in visit.go("start").text
    assert "flowered" not in str(visit.link)


def test_taking_back_a_wrong_outcome_brings_back_the_right_one():
    visit = Visit().upload(PUMPS).set("Role of design", "status").set("Role of design", "group")
    assert "24 units, of which 18 failed" in visit.text


def test_exports_state_the_rows_chosen():
    stated = "Only 12 of the 24 rows are used."
    source = Source(rows_chosen=stated)
    (figure, *_) = result("start", "summary", upload=PUMPS).shown
    assert stated in as_csv(figure.numbers(), source).decode().splitlines()[1]
    if can_draw():
        assert stated in as_image(specification(figure), "svg", source=source).decode()
