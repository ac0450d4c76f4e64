import subprocess
import sys
from html.parser import HTMLParser

import pytest

from pages.content import presets
from pages.ui.analysis.data_sets import on_offer
from pages.ui.report import document, printing
from pages.ui.report.command import run as run_command
from tests.pages.harness import TABS, result
from tests.support import ROOT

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


@pytest.mark.slow
def test_it_says_what_the_pages_say_with_every_warning(command):
    status, said, page = command(MESSY, "--set", "failure_cost=4")
    assert status == 0
    assert "Split by it: --group=Filter" in said
    assert "The lives clearly differ" in page.text
    assert f"Aging Lab {document.version()}" in page.text
    for name, tab in (
        ("start", "summary"),
        ("start", "fits"),
        ("decisions", "replace"),
        ("decisions", "forecast"),
    ):
        assert (
            Parsed(printing.inline(result(name, tab, upload=MESSY, failure_cost=4).answer)).text
            in page.text
        )


def test_it_needs_nothing_outside_itself_and_keeps_words_as_words(command):
    name = "<img src=x>**a**`"
    _, _, page = command(MESSY.replace("fine", name), "--group", "Filter", "--unit", "<script>")
    assert f"{name} lasts longer" in page.text
    assert "svg" in page.tags
    assert not page.tags & {"script", "img", "image", "a", "link", "iframe"}
    assert not page.attributes & {"src", "href", "xlink:href"}


@pytest.mark.parametrize(
    ("subject", "titles"),
    [
        ("hoel", ["Failure modes", "Remove a mode", "Verdict"]),
        ("fluid", ["All groups", "Life and stress"]),
    ],
)
@pytest.mark.slow
def test_modes_groups_and_stress_come_where_they_apply(subject, titles):
    html = document.make(
        {name: {"group": "1"} for name in TABS}, on_offer(), subject, lambda share: None
    )
    assert all(f"<h3>{title}</h3>" in html for title in titles)
    assert "<h3>Failures ahead</h3>" not in html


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
