import io
import json
import math
import re
import subprocess
import sys
from html.parser import HTMLParser

import pytest

from core.analysis.loaded import PRELOADED
from core.wording.text import as_html
from pages.content import presets
from pages.ui.data_sets import on_offer
from pages.ui.report import document, output, requests
from pages.ui.report.command import run as run_command
from pages.ui.report.contents import Contents
from pages.ui.settings.study import Study
from tests.pages.harness import TABS, result
from tests.support import ROOT

TIMES = "hours\n3\n5\n8\n13\n21"
MESSY = presets.templates()["messy"]["text"]


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def command(tmp_path, capsys):
    def run(content, *flags):
        file, output = tmp_path / "data.csv", tmp_path / "report.html"
        file.write_text(content, encoding="utf-8")
        status = run_command([str(file), "--output", str(output), *flags])
        return (
            status,
            capsys.readouterr().err,
            Parsed(output.read_text(encoding="utf-8")) if output.exists() else None,
        )

    return run


def report(subject, **settings):
    values = dict.fromkeys(TABS, settings)
    study = Study.of(subject, values, on_offer())
    return document.as_html(Contents(study, on_offer()), lambda share: None)


def headings(html, level):
    return [Parsed(each).text for each in re.findall(f"<h{level}>(.*?)</h{level}>", html)]


@pytest.mark.slow
def test_it_says_what_the_pages_say_with_every_warning(command):
    status, said, page = command(MESSY, "--group=", "--set", "failure_cost=4")
    assert status == 0
    assert "Split by it: --group=Filter" in said
    assert "The lives clearly differ" in page.text
    assert f"Aging Lab {document.version()}" in page.text
    for name, tab in (("factors", "effects"), ("decisions", "replace")):
        answer = result(name, tab, upload=MESSY, read_with={"group": ""}, failure_cost=4).answer
        assert Parsed(as_html(answer)).text in page.text


def test_it_opens_with_findings_and_decides_nothing_at_costs_that_nobody_gave():
    html = report("aarset")
    assert headings(html, "[12]") == [
        "Findings",
        "Evidence",
        "The papers' measures",
        "The data",
        "Assumptions",
        "Methods",
    ]
    assert headings(html, 3) == ["Summary", "Which family"]
    assert "Early replacement pays if a failure costs" in html


def test_the_report_on_a_file_has_the_papers_measures_only_if_asked(command):
    content = "hours\n" + "\n".join(map(str, range(5, 100, 9)))
    assert "The papers' measures" not in command(content)[2].text
    assert (
        "Aging intensity"
        in command(content, "--set", "measures=1")[2].text.partition("papers' measures")[2]
    )


@pytest.mark.slow
def test_patients_are_not_burnt_in_even_on_request():
    html = report("leukemia", mission="100", failure_cost="5")
    assert not {"Burn it in?", "Replace early?"} & {*headings(html, 3)}
    assert "only to equipment" in html


@pytest.mark.slow
@pytest.mark.parametrize("subject", [*PRELOADED, "gamma"])
def test_it_never_speaks_of_the_screen(subject):
    text = Parsed(report(subject, alpha="0.4", age="5", weight="constant")).text
    assert not re.findall(r"(?i)click|sidebar|\bthe (page|view)\b|start page", text)


@pytest.mark.slow
def test_many_groups_are_all_compared_and_one_with_no_failure_has_no_section(command):
    rows = [f"lot {g},{t * (g + 1)},{int(g > 0)}" for g in range(7) for t in range(3, 12)]
    content = "\n".join(["supplier,hours,failed", *rows])
    _, _, page = command(content, "--group", "supplier", "--set", "group=1")
    assert all(f"lot {g}" in page.text.partition("Assumptions")[0] for g in range(7))
    assert "Summary (lot 0)" not in page.text


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("failur_cost=3", "Did you mean failure_cost?"),
        ("failure_cost=dear", "must be a number"),
        ("failure_cost=-3", "above 0"),
        ("estimate=wiebull", "weibull (Fitted Weibull)"),
        ("alpha=7", "from 0.05 to 0.95"),
        ("percent=250", "between 0 and 100"),
        ("foo.bar=1", "no setting"),
    ],
)
def test_a_wrong_setting_is_named_and_nothing_is_written(command, capsys, tmp_path, setting, words):
    with pytest.raises(SystemExit, match="2"):
        command(TIMES, "--set", setting)
    assert words in capsys.readouterr().err
    assert not (tmp_path / "report.html").exists()


def test_every_setting_of_the_manual_is_known_to_the_command():
    manual = (ROOT / "docs/settings.md").read_text(encoding="utf-8").partition("## The reader")[0]
    names = re.findall(r"^\| `(\w+)` ", manual, re.MULTILINE)
    assert len(names) > 90
    assert not [name for name in names if requests.fault_in(name, "1")]


@pytest.mark.parametrize("target", ["data.csv", "notes.txt", "table.html", "missing/a.html", "."])
def test_it_overwrites_only_html_and_checks_before_it_reads(tmp_path, capsys, target):
    for name in ("data.csv", "notes.txt", "table.html"):
        (tmp_path / name).write_text("not, even\nlives")
    assert run_command([str(tmp_path / "data.csv"), "-o", str(tmp_path / target)]) == 1
    assert "The report cannot go to" in capsys.readouterr().err
    assert {each.read_text() for each in tmp_path.iterdir()} == {"not, even\nlives"}


def test_a_failed_write_leaves_the_old_report(tmp_path):
    (old := tmp_path / "report.html").write_text("<html>old")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("shutil.copymode", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            output.write(old, b"new")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["<html>old"]


def test_json_from_standard_input(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TIMES.encode())))
    assert run_command(["-", "--json"]) == 0
    printed = capsys.readouterr()
    life = json.loads(printed.out)["findings"][0]
    assert (life["topic"], life["numbers"]["median"]["estimate"]) == ("life", 8)
    assert "\r" not in printed.err
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_without_the_picture_library_it_says_what_it_lacks(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "vl_convert", None)
    status, said, page = command(TIMES)
    assert (status, "svg" in page.tags) == (0, False)
    assert "vl-convert-python" in said
    assert "The median life is 8 hours" in page.text


@pytest.mark.slow
def test_ctrl_c_ends_it_quietly():
    code = (
        "from pages.ui.report import command; from pages.ui.server.launcher import main\n"
        "def run(arguments): raise KeyboardInterrupt\n"
        "command.run = run; main()"
    )
    ended = subprocess.run([sys.executable, "-c", code, "report"], cwd=ROOT, capture_output=True)
    assert (ended.returncode, ended.stderr) == (130, b"")


def test_it_needs_nothing_outside_itself_and_keeps_words_as_words(command):
    name = "<img src=x>**a**`"
    _, _, page = command(MESSY.replace("fine", name), "--group", "Filter", "--unit", "<script>")
    assert f"{name} lasts longer" in page.text
    assert "svg" in page.tags
    assert not page.tags & {"script", "img", "image", "a", "link", "iframe"}
    assert not page.attributes & {"src", "href", "xlink:href"}


@pytest.mark.parametrize(
    ("subject", "titles"),
    [("hoel", {"Failure modes", "Verdict"}), ("fluid", {"All groups", "Life and stress"})],
)
@pytest.mark.slow
def test_modes_groups_and_stress_come_where_they_apply(subject, titles):
    assert titles <= set(headings(report(subject), 3))


@pytest.mark.slow
def test_a_question_comes_with_the_flags_that_answer_it(command):
    content = "time,censor\n3,1\n5,0\n8,0\n9,1\n12,0"
    status, said, page = command(content)
    assert (status, page) == (2, None)
    flags = next(line for line in said.splitlines() if "0 means a failure" in line).split(": ")[1]
    assert "5 units, of which 3 failed" in command(content, *flags.split())[2].text


def test_a_bad_or_missing_file_gets_a_message(command, capsys):
    assert command("time\n3\nabc\n5")[0] == 1
    assert run_command(["no such file.csv"]) == 1
    assert "Cannot open" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--version", "Aging Lab 0."),
        ("--help", "aginglab report FILE"),
        ("report --help", "--recorded"),
    ],
)
def test_help_and_version(arguments, words):
    code = "from pages.ui.server.launcher import main; main()"
    assert words in subprocess.check_output(
        [sys.executable, "-c", code, *arguments.split()], cwd=ROOT, text=True
    )


@pytest.mark.slow
def test_the_command_starts_under_the_name_that_an_install_gives_it(tmp_path):
    (tmp_path / "aginglab").symlink_to(ROOT, target_is_directory=True)
    code = (
        "import sys; sys.path.append('.')\n"
        "from aginglab.pages.ui.server.launcher import main; main()"
    )
    command = [sys.executable, "-I", "-c", code, "report", "--help"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.stdout.startswith("usage: aginglab report"), done.stderr


def test_a_report_on_two_groups_has_each_weibull_and_none_of_the_papers_curves(command):
    """Each group has the lives at 30 evenly spaced shares of a Weibull with the shape 3."""
    lives = [(-math.log(1 - (rank + 0.5) / 30)) ** (1 / 3) for rank in range(30)]
    rows = [
        f"{name},{scale * t:.1f}" for name, scale in (("Old", 500), ("New", 2000)) for t in lives
    ]
    _, _, page = command("design,hours\n" + "\n".join(rows))
    assert re.search(r"OldWeibull scale(499|500) ", page.text)
    assert re.search(r"NewWeibull shape3\.0\d ", page.text)
    assert "Which ages faster" in page.text
    assert "intensity" not in page.text
    assert "Reversed hazard" not in page.text


def test_a_report_on_a_drawn_test_of_two_designs_has_both():
    html = report("sample", units="30", two_samples="1")
    assert "60 units" in html
    assert "Design B" in html
