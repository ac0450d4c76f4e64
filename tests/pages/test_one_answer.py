"""The library, the app and the command give the same findings, and each agrees with its view."""

import json
import re

import pytest

import core
from core.analysis.loaded import PRELOADED
from core.wording.text import as_plain_text
from pages.ui.frame.tables import Table
from pages.ui.report.command import run as run_command
from tests.pages.harness import result, texts
from tests.support import ROOT

QUICK = ("gehan", "genfan", "valve_seats")
NAMES = [n if n in QUICK else pytest.param(n, marks=pytest.mark.slow) for n in PRELOADED]
NUMBER = re.compile(r"(?<![\w.])\d[\d,]*(?:\.\d+)?")
CLAIMS_NOTHING = re.compile("cannot (tell|show)|not clearly|No .* clearly|about alike|nearly so")


def numbers_in(text):
    return [each.rstrip(",").replace(",", "") for each in NUMBER.findall(text)]


def is_among(text, shown):
    """Whether a number is there, to the digits of whichever is the more rounded."""

    def step(each):
        whole, _, decimals = each.partition(".")
        zeros = min(len(whole) - len(whole.rstrip("0")), max(len(whole) - 2, 0))
        return 10.0 ** (-len(decimals) if decimals else zeros)

    precise = [each for each in shown if step(each) <= max(0.1 * float(each), step(text))]
    return any(
        abs(float(each) - float(text)) <= 0.56 * max(step(each), step(text)) for each in precise
    )


def all_that_is_said(found):
    tables = [block.texts().to_string() for block in found.blocks if isinstance(block, Table)]
    return " ".join([*texts(found), *tables])


@pytest.mark.parametrize("name", NAMES)
def test_the_library_and_the_app_say_the_same(name):
    cards = result("start", "findings", subject=name, level=90).cards
    found = core.findings(core.load_dataset(name), level=0.9)
    assert [as_plain_text(card.markdown) for card in cards] == [each.text for each in found]


def test_the_library_and_the_command_say_the_same_of_a_file(capsys):
    path = ROOT / "data" / "genfan.csv"
    assert run_command([str(path), "--json", "--set", "failure_cost=9"]) == 0
    told = json.loads(capsys.readouterr().out)["findings"]
    found = core.findings(core.read_lifetimes(path.read_bytes(), path.name), costs=(1, 9))
    assert [(each["text"], each["numbers"]) for each in told] == [
        (each.text, each.numbers) for each in found
    ]


@pytest.mark.parametrize("name", NAMES)
def test_each_finding_agrees_with_the_view_that_it_links_to(name):
    for finding in core.findings(core.load_dataset(name)):
        if finding.status == "doubt":
            continue
        page, settings = finding.link
        view = result(page, **settings)
        said = all_that_is_said(view)
        shown = numbers_in(said) + numbers_in(settings.get("failure_cost", ""))
        shown += [f"{100 - float(each):.6g}" for each in re.findall(r"([\d.]+)% are still", said)]
        headline = " ".join(re.findall(r"\*\*(.*?)\*\*", finding.sentence))
        headline = headline.replace("10% ", "")  # A view may call that the B10.
        missing = [each for each in numbers_in(headline) if not is_among(each, shown)]
        assert not missing, (finding.text, view.answer)
        verdicts = re.findall(r"\*\*(.*?)\*\*", view.answer)
        if finding.status == "found" or finding.topic == "replacement":
            assert not all(map(CLAIMS_NOTHING.search, verdicts or [""])), (
                finding.text,
                view.answer,
            )
        if finding.topic in ("groups", "fleets", "trend", "units") and finding.status == "open":
            assert CLAIMS_NOTHING.search(view.answer), (finding.text, view.answer)


@pytest.mark.parametrize("name", ["leukemia", "glass_fiber", "genfan", "aarset"])
def test_the_b10_is_the_same_in_the_findings_in_look_up_and_in_which_family(name):
    said = core.findings(core.load_dataset(name))["life"].text
    b10 = re.search(r"10% \w+ by \D*([\d.,]*\d)", said)[1]
    look_up, fits = (result("start", tab, subject=name) for tab in ("lookup", "fits"))
    for text in (look_up.answer, fits.more[0].markdown):
        assert re.search(rf"\*\*\D*{re.escape(b10)}\b", text)
