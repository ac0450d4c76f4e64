"""A number agrees with its neighbours, and the size of a file does not change the method."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import core
from benchmarks.findings import findings_in
from core.wording.sizes import quote_test
from pages.ui.report import command
from tests.pages.harness import result
from tests.support import ROOT


def printed_json(frame, tmp_path, capsys, *flags):
    frame.to_csv(tmp_path / "a.csv", index=False)
    command.run([str(tmp_path / "a.csv"), "--json", *flags])
    printed = capsys.readouterr()
    return json.loads(printed.out), printed.err


def on_topic(report, topic):
    return next(each for each in report["findings"] if each["topic"] == topic)


@pytest.mark.parametrize("size", [2_000, 50_001])
def test_the_winner_allows_for_a_confounder_at_any_size(size, tmp_path, capsys):
    """B is the better design, but is mostly given the heavy duty."""
    generator = np.random.default_rng(0)
    is_b = generator.random(size) < 0.5
    heavy = generator.random(size) < np.where(is_b, 0.85, 0.15)
    hours = 1000 * generator.weibull(2, size) * np.where(is_b, 1.3, 1) * np.where(heavy, 0.4, 1)
    frame = pd.DataFrame(
        {
            "hours": hours,
            "failed": 1,
            "design": np.where(is_b, "B", "A"),
            "duty": np.where(heavy, "heavy", "light"),
        }
    )
    report, _ = printed_json(frame, tmp_path, capsys, "--group=design", "--known=duty")
    assert hours[is_b].mean() < hours[~is_b].mean()
    assert on_topic(report, "groups")["numbers"]["winner"] == "B"


@pytest.mark.parametrize("heavy", [1, 0.7])
def test_crossing_curves_have_no_winner_in_the_sentence_or_the_json(heavy, tmp_path, capsys):
    shares = (np.arange(300) + 0.5) / 300
    hours = [*core.Weibull(0.8, 140).quantile(shares), *core.Weibull(4, 90).quantile(shares)]
    frame = pd.DataFrame({"hours": hours, "design": np.repeat(["A", "B"], 300)})
    frame["duty"] = np.tile(["light", "heavy"], 300)
    frame.loc[frame.duty == "heavy", "hours"] *= heavy
    finding = on_topic(printed_json(frame, tmp_path, capsys, "--group=design")[0], "groups")
    assert "neither is better throughout" in finding["text"]
    assert (finding["numbers"]["winner"], finding["numbers"]["crossing"]) == (None, True)


@pytest.mark.slow
def test_an_old_cutoff_is_reported_on_stderr_and_in_the_json(tmp_path, capsys):
    ends = pd.date_range("2026-03-01", periods=12, freq="9D")
    frame = pd.DataFrame({"installed": "2026-01-01", "failed on": ends})
    flags = "--start=installed", "--end=failed on", "--cutoff=2026-04-30"
    report, errors = printed_json(frame, tmp_path, capsys, *flags)
    assert "Warning: The file goes on past the cut-off date" in errors
    assert report["warnings"][0].endswith("are read as still working at it: 5.")


def three_suppliers():
    """A and B are alike, and C fails much sooner."""
    lives = core.Weibull(2, 100).quantile((np.arange(40) + 0.5) / 40)
    hours = [*lives, *(1.01 * lives), *(0.4 * lives)]
    weights = np.random.default_rng(0).normal(50, 5, 120)
    return pd.DataFrame(
        {"hours": hours, "failed": 1, "supplier": np.repeat(list("ABC"), 40), "weight": weights}
    )


def test_a_level_that_is_like_the_baseline_is_not_called_clear():
    frame = three_suppliers()
    found = result("factors", "effects", upload=frame.to_csv(index=False))
    effects = next(each for each in found.more if each.title == "Effects")
    clear = {row["Effect"]: row["Clear"] for row in effects.rows}
    assert [name for name in clear if clear[name]] == [name for name in clear if "C" in name]
    sample = core.Sample(frame.hours, factors=frame[["supplier"]])
    like, unlike = core.fit_cox(sample).to_frame().itertuples()
    assert like.lower < 1 < like.upper
    assert like.pvalue > 0.5
    assert max(unlike.pvalue, like.factor_pvalue) < 1e-6


def test_limits_and_a_test_that_disagree_are_called_a_close_call():
    assert "close call" in quote_test(core.Ratio(0.6, 0.36, 1.003), "The test", 0.046)
    assert "close call" in quote_test(core.Ratio(0.6, 0.36, 0.998), "The test", 0.052)
    assert "close call" not in quote_test(core.Ratio(0.6, 0.35, 1.01), "The test", 0.052)


@pytest.mark.slow
def test_six_lives_are_not_said_to_single_out_a_family():
    frame = pd.DataFrame({"days": [55, 130, 210, 330, 610, 850]})
    law = next(each for each in findings_in(frame) if each.topic == "law")
    assert "is plausible" in law.markdown
    assert "No other" not in law.markdown


def test_a_reliability_just_under_its_target_is_not_rounded_up_to_it():
    link = "subject=distribution&family=exponential&classic=bridge"
    answer = result("order_statistics", "structure", link, mission=0.08).answer
    p = np.exp(-0.08)
    assert f"**{2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5:.4f}**" == "**0.9874**"
    assert "**0.9874**" in answer


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="The limit is that of Linux.")
def test_under_a_limit_on_virtual_memory_the_report_comes_without_pictures(tmp_path):
    (tmp_path / "a.csv").write_text("hours\n12\n30\n41\n57\n66\n90\n")
    script = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (16 * 10**9,) * 2);"
        "from pages.ui.report import command; command.run(sys.argv[1:])"
    )
    arguments = [tmp_path / "a.csv", "-o", tmp_path / "a.html"]
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "ulimit -v" in done.stderr
    assert "median life" in (tmp_path / "a.html").read_text("utf-8")
