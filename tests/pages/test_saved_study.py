"""Saving a study, opening it again, and reading the next export in its way."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest

import core
from pages.ui.data_sets import read_file
from pages.ui.report import command
from pages.ui.screen import saving
from pages.ui.server.uploads import STORE
from pages.ui.settings.carried import carried_over
from tests.pages.harness import Visit
from tests.support import ROOT

VERSION_1 = ROOT / "tests/released/version_1.aginglab"


def export(until, designs=("Old", "New")):
    """Units built through 2025, as they stand on a date. The old design fails sooner."""
    generator = np.random.default_rng(0)
    built = pd.Timestamp("2025-01-01") + pd.to_timedelta(generator.integers(0, 300, 240), "D")
    design = np.tile(["Old", "New"], 120)
    days = (generator.weibull(2, 240) * np.where(design == "Old", 300, 600)).round() + 1
    ended = pd.Series(built + pd.to_timedelta(days, "D"))
    rows = pd.DataFrame({"Product": np.repeat(["A", "B"], 120), "Rev": design, "Installed": built})
    rows["Failed on"] = ended.where(ended <= until)
    return pd.concat(rows[rows.Rev == each] for each in designs)


def run(capsys, *arguments):
    status = command.run([*map(str, arguments), "--json"])
    printed = capsys.readouterr()
    return status, json.loads(printed.out or "{}"), printed.err


@pytest.fixture
def saved(tmp_path, capsys):
    export("2026-01-31").to_csv(tmp_path / "january.csv", index=False)
    flags = ["--group=Rev", "--where=Product=A", "--cutoff=2026-01-31", "--leave-out=5"]
    flags += ["--set=group=New", "--set=level=90", "--save", tmp_path / "x.aginglab"]
    status, printed, _ = run(capsys, tmp_path / "january.csv", *flags)
    assert status == 0
    return tmp_path / "x.aginglab", printed


@pytest.mark.slow
def test_the_command_gives_the_same_from_the_study_as_from_the_file(saved, capsys):
    path, first = saved
    assert run(capsys, path)[1] == first
    assert (first["units"], first["level"], first["study"]["group"]) == (119, 0.9, "New")
    assert zipfile.ZipFile(path).read("data") == path.with_name("january.csv").read_bytes()


@pytest.mark.slow
def test_the_next_export_goes_by_names_and_moves_the_cutoff(saved, capsys):
    rows = export("2026-06-30", ("New", "Old")).iloc[:, ::-1].assign(Plant="x")
    rows.to_csv(new := saved[0].with_name("june.csv"), index=False)
    status, printed, _ = run(capsys, new, "--like", saved[0])
    failures = rows.query("Product == 'A'")["Failed on"].count()
    assert (status, printed["units"], printed["failures"]) == (0, 120, failures)
    assert printed["study"]["group"] == "New"
    assert printed["study"]["roles"]["cutoff"] == f"{rows['Failed on'].max():%Y-%m-%d}"
    changes = " ".join(printed["changes"])
    assert f"of which {failures} failed. january.csv had 119 units" in changes
    assert "As before: New lasts longer than Old." in changes
    assert 'These columns are new, and are not used: "Plant"' in changes
    assert "by their numbers" in changes


@pytest.mark.slow
def test_what_no_longer_fits_is_said(saved, capsys):
    new = saved[0].with_name("june.csv")
    export("2026-06-30", ("Old",)).to_csv(new, index=False)
    assert "no group New" in " ".join(run(capsys, new, "--like", saved[0])[1]["changes"])
    export("2026-06-30").drop(columns="Rev").to_csv(new, index=False)
    assert 'uses them: "Rev"' in " ".join(run(capsys, new, "--like", saved[0])[1]["changes"])
    for needed in ("Product", "Failed on"):
        export("2026-06-30").drop(columns=needed).to_csv(new, index=False)
        status, _, said = run(capsys, new, "--like", saved[0])
        assert (status, f'no column "{needed}"' in said) == (1, True)


def like(old, new, **options):
    reading = core.read_lifetimes(old, "a.csv", **options).reading
    return core.read_like(core.SavedStudy("a.csv", old, reading.given, reading.used), new, "b.csv")


def test_a_new_code_for_a_failure_is_counted_and_named():
    new = like(
        b"t,state\n5,Failed\n8,Running", b"T,STATE\n5,Failed\n6,Broken\n8,Running", failed="Failed"
    )
    assert new.pooled().failures == 2
    assert new.reading.misfits == ['The outcome "Broken" is new, and is read as a failure.']


def test_an_outcome_that_the_old_file_lacked_is_warned_of():
    new = like(b"hours\n5\n8", b"hours,Status\n5,Failed\n8,Running")
    assert 'The new column "Status" is not used' in new.reading.warnings[0]


def test_a_new_export_shows_its_own_order_of_day_and_month_and_its_own_first_date():
    old = b"start,end\n13/01/2025,20/01/2025"
    assert like(old, b"start,end\n01/13/2025,02/01/2025").pooled().time == [19]
    assert like(old, b"start,end\n01/02/2025,03/02/2025").pooled().time == [2]
    log = "Pump,Failed on\n" + "".join(f"P{n % 2},YEAR-01-{n + 10}\n" for n in range(8))
    later = like(log.replace("YEAR", "2024").encode(), log.replace("YEAR", "2025").encode())
    assert later.repairs["all"].end.max() == 7


def test_a_chosen_level_of_a_factor_goes_by_its_name():
    def loaded(*sites):
        rows = [f"{at + 1},{sites[at % len(sites)]}" for at in range(30)]
        return read_file("a.csv", "\n".join(["hours,site", *rows]).encode(), {"known": "site"})

    settings = {"factors": {"factor.1": "2"}}
    carried, _ = carried_over(settings, loaded("north", "south"), loaded("east", "north", "south"))
    assert carried == {"factors": {"factor.1": "3"}}


@pytest.mark.slow
def test_a_saved_role_can_be_overridden(saved, capsys):
    roles = run(capsys, saved[0], "--later=Rev", "--set=group=1")[1]["study"]["roles"]
    assert (roles["group"], roles["later"]) == ("", ["Rev"])


def test_the_codes_keep_their_meaning_though_the_new_file_would_suggest_another():
    old = core.read_lifetimes(content := b"time,status\n5,2\n8,1\n9,2", "a.csv").reading
    study = core.SavedStudy("a.csv", content, old.given, old.used)
    assert core.read_like(study, b"time,status\n5,1\n8,1", "b.csv").pooled().failures == 0


def test_a_study_keeps_its_reading_if_the_reader_comes_to_propose_another():
    content = b"hours,cycles,failed\n5,70,1\n8,20,0\n9,30,1"
    used = core.read_lifetimes(content, "a.csv", time="cycles").reading.used
    study = core.SavedStudy("a.csv", content, {}, used).to_bytes()
    assert core.read_lifetimes(study, "a.aginglab").pooled().time.tolist() == [70, 20, 30]


def test_version_1_opens_whole(capsys):
    status, printed, _ = run(capsys, VERSION_1)
    assert (status, printed["name"], printed["units"], printed["level"]) == (
        0,
        "january.csv",
        119,
        0.9,
    )
    assert printed["findings"][0]["numbers"]["winner"] == "New"
    assert printed["study"]["group"] == "New"
    visit = Visit().upload(VERSION_1.read_bytes(), "renamed.zip")
    assert "Only 119 of the 240 rows" in visit.text
    assert (visit.link["level"], visit.app.session_state["settings"].page) == ("90", "start")


@pytest.mark.slow
def test_the_app_comes_back_to_the_same_screen():
    visit = Visit().upload(export("2026-01-31").to_csv(index=False)).click("The file's latest")
    visit.set("Role of Rev", "group").go("decisions", subject="upload", group=2, failure_cost=7)
    state = visit.app.session_state
    study = saving.study_of(STORE.of(state["visitor"]), "decisions", state["settings"])
    again = Visit().upload(study.to_bytes(), "data.aginglab")
    assert (again.text, again.link) == (visit.text, visit.link)


@pytest.mark.slow
def test_the_app_reads_the_next_export_and_says_what_changed():
    visit = Visit().upload(VERSION_1.read_bytes(), "x.aginglab")
    june = export("2026-06-30", ("New", "Old")).to_csv(index=False)
    visit.upload(june, "june.csv", "The new export")
    assert "june.csv: 120 units" in visit.text
    assert "january.csv had 119 units" in visit.text
    assert visit.go("weighted_means").widget("Group").value == "2"


def altered(data=None, **fields):
    source, file = zipfile.ZipFile(VERSION_1), io.BytesIO()
    description = json.loads(source.read("aginglab-study.json")) | fields
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("aginglab-study.json", json.dumps(description))
        archive.writestr("data", source.read("data") if data is None else data())
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (lambda: VERSION_1.read_bytes()[:-40], "cut short"),
        (lambda: b"hours\n1\n2", "not a saved study"),
        (lambda: altered(version=2), "newer Aging Lab"),
        (lambda: altered(version="1"), "which version"),
        (lambda: altered(lambda: b"hours\n1"), "not those that were saved"),
        (lambda: altered(lambda: b"1\n" * 26_000_000), "more than 50 MB"),
        (lambda: altered(given={"time": {"a": 1}}), 'option "time"'),
        (lambda: altered(used={"eval": "1"}), 'option "eval"'),
        (lambda: altered(settings={"start": {"level": 90}}), "settings cannot"),
        (lambda: altered(filename=None), 'field "filename"'),
    ],
)
def test_a_damaged_or_newer_study_is_refused(content, said):
    with pytest.raises(core.InputError, match=said):
        core.read_lifetimes(content(), "x.aginglab")


def test_the_app_refuses_a_damaged_study_and_keeps_its_data():
    visit = Visit().upload("1 2 3 4 5").upload(altered(version=2), "x.aginglab")
    assert "newer Aging Lab" in visit.warnings[0]
    assert "5 units" in visit.text


@pytest.mark.slow
def test_saving_overwrites_nothing_but_a_study(saved, capsys):
    data = saved[0].with_name("january.csv")
    before = data.read_bytes()
    assert run(capsys, saved[0], "--save", data)[0] == 1
    assert data.read_bytes() == before
    assert run(capsys, saved[0], "--save", saved[0])[0] == 0
