"""Downloads, links and the generated Python."""

import io
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import altair as alt
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose
from streamlit.testing.v1 import AppTest

import core
from core.analysis.memory import Memory
from core.charts import figures
from core.charts.drawing import layout_and_data, layout_chart, specification
from core.charts.figures import Curve, Figure, Picture
from pages.ui.frame.exports import as_csv, as_image
from pages.ui.frame.view import Result
from pages.ui.report.printing import TEMPLATE
from tests.pages.harness import Visit, result
from tests.support import ROOT

LABEL = '=HYPERLINK("a") <b>\\'
VERDICT = "inference.groups.comparison.difference_of"
FIGURE = Figure(
    "A title",
    "Time ('s\")",
    "Share",
    [Curve(LABEL, [1, 2], [0.5, 1 / 3], figures.SURVIVAL, 0.1, 0.9)],
)


def test_csv_keeps_every_digit_and_defuses_formulas():
    table = pd.read_csv(io.BytesIO(as_csv(FIGURE.numbers())))
    assert table.iloc[1].tolist() == [f"'{LABEL}", 2, 1 / 3, 0.1, 0.9]
    mixed = pd.DataFrame({"@name": ["+1", "-x", " =2", "a-b", -3]})
    assert as_csv(mixed).decode("utf-8-sig").split("\n")[:-1] == [
        "'@name",
        "'+1",
        "'-x",
        "' =2",
        "a-b",
        "-3",
    ]


def test_images_hold_the_chart_with_its_words_as_text():
    other = Curve("Another", [1, 2], [0.4, 0.2], figures.HAZARD)
    spec = specification(replace(FIGURE, curves=[*FIGURE.curves, other]))
    svg = ElementTree.fromstring(as_image(spec, "svg"))
    assert {"A title", "Share", LABEL, "0.8"} <= set(svg.itertext())
    assert any(
        path.get("stroke") == figures.BLUE and "L" in path.get("d", "") for path in svg.iter()
    )
    assert as_image(spec, "png").startswith(b"\x89PNG")


HOSTILE = """
from xml.etree import ElementTree
from pages.ui import registry
from pages.ui.report import contents, document
from pages.ui.settings.study import Study
from core.charts import figures
from pages.ui.frame.exports import as_image
from core.charts.drawing import specification
from pages.ui.data_sets import on_offer

codes = [*range(33), 0x7F, 0x85, 0x2028, 0x202E, 0xFFFE, 0xFFFF, 0x10FFFF]
controls, escapes = "".join(map(chr, codes)), r"\\u000b \\v &#11; ]]> <a"
for text in (f"a{controls}b", escapes, "x" + "\\U0001F600" * 99):
    curve = figures.Curve(text + "\\ud800", [1, 2], [0, 1], figures.SURVIVAL)
    spec = specification(figures.Figure(text, text, text, [curve], y_labels={0: text}))
    ElementTree.fromstring(as_image(spec, "svg"))
    assert as_image(spec, "png")[1:4] == b"PNG"
settings = {"subject": "formula", "formula": "0.2\\v+t"}
study = Study.of("formula", dict.fromkeys(registry.pages(), settings), on_offer())
print(document.as_html(contents.Contents(study, on_offer()), bool).count("<svg"))
"""


@pytest.mark.slow
def test_no_character_aborts_an_export_or_a_report():
    """In a process of its own, since the converter's failure would take the test run with it."""
    assert int(subprocess.check_output([sys.executable, "-c", HOSTILE], cwd=ROOT)) >= 4


def test_a_singular_hazard_does_not_flatten_its_chart():
    layers = Visit(link="subject=distribution&weibull.shape=0.2").charts["Hazard"]
    assert layers["ranges"].y.max() < layers["lines"].y.max() / 2


@pytest.mark.slow
def test_charts_get_a_bounded_number_of_points():
    visit = Visit().upload("\n".join(map(str, range(1, 20_001))))
    for page in ("start", "relative_aging"):
        for layers in visit.go(page).charts.values():
            assert max(map(len, layers.values())) <= 3 * figures.MOST_POINTS


def test_the_python_reads_the_users_file_whatever_its_words(tmp_path, monkeypatch):
    name, group = "it's {0}.csv", "a'] or exit() #{}"
    content = "\n".join(["design;time", *(f"{g};{t}" for g in (group, "B") for t in range(1, 9))])
    (tmp_path / name).write_text(content, encoding="utf-8")
    visit = Visit().upload(content, name).go("two_designs")
    monkeypatch.chdir(tmp_path)
    curve = visit.run_python()["kaplan_meier_1"]
    assert_allclose(curve.survival(np.arange(1, 9)), np.arange(7, -1, -1) / 8)


def test_a_link_restores_the_view():
    visit = (
        Visit("order_statistics").set("Data or distribution", "distribution").set("Family", "lomax")
    )
    visit.set("shape", 3.5).set("Parts installed", 7).set("Parts that must work", 5)
    assert visit.link == {
        "subject": "distribution",
        "family": "lomax",
        "lomax.shape": "3.5",
        "n": "7",
        "needed": "5",
    }
    assert Visit("order_statistics", **visit.link).text == visit.text


def test_nonsense_in_a_link_gives_the_defaults():
    link = "subject=nothing&n=nan&k=-4&tab=%00&step=99&example=x&until=abc"
    assert Visit("order_statistics", link).text == Visit("order_statistics").text


@pytest.mark.parametrize(
    ("page", "label", "value"),
    [
        ("weighted_means", "Power c", 2.0),
        ("relative_aging", "Earlier age", 0.7),
        ("order_statistics", "Parts installed", 6),
        ("two_designs", "Estimates", "paper"),
    ],
)
def test_moving_a_control_refits_nothing(page, label, value, monkeypatch):
    visit = Visit().upload(
        "\n".join(["design,time", *(f"{'AB'[t % 2]},{t}" for t in range(1, 40))])
    )
    before = visit.go(page).charts
    for name in ("estimation.spline.hazard.spline_posterior", "read_lifetimes", VERDICT):
        monkeypatch.setattr(f"{core.__name__}.{name}", lambda *_, **__: pytest.fail("refitted"))
    title, layers = next(iter(before.items()))
    assert not visit.set(label, value).charts[title]["lines"].equals(layers["lines"])


def test_memory_keeps_the_results_that_were_used_last():
    memory, computed = Memory(2), []
    for key in "abacab":
        memory.remember(computed.append, key)
    assert computed == list("abcb")


def test_memory_tells_functions_apart_by_what_they_close_over():
    memory = Memory(9)
    for factor in (2, 3, 2.0, np.array([1, 2]), np.array([1, 3])):
        found = memory.remember(lambda: factor * 2)  # noqa: B023
        assert repr(found) == repr(factor * 2)


def test_a_smooth_line_is_sent_with_few_points_and_a_spike_with_all_that_it_needs():
    t = np.linspace(0, 1, 300)
    curves = [Curve("a", t, t, figures.HAZARD), Curve("b", t, t == t[101], figures.SURVIVAL)]
    lines = specification(Figure("", "", "", curves))["datasets"]["lines"].to_pandas()
    assert (lines.curve == "a").sum() < 25
    assert_allclose(
        np.interp(t, lines.x[lines.curve == "b"], lines.y[lines.curve == "b"]), t == t[101]
    )


def test_renaming_or_adding_a_curve_leaves_the_specification_as_it_is():
    def figure(n):
        return Figure(
            "", "", "", [Curve(f"{k} of {n}", [0, 1], k / n, figures.SERIES[k]) for k in range(n)]
        )

    def spec(n):
        return specification(figure(n)) | {"datasets": None}

    assert spec(3) == spec(5)


def test_every_figure_is_an_altair_chart_that_its_schema_accepts():
    for tab in ("summary", "paper", "data"):
        for figure in result("start", tab, subject="cosmesis").shown:
            if isinstance(figure, Figure):
                layout, data = layout_and_data(figure)
                layers = layout_chart(layout).to_dict(validate=True)["layer"]
                assert {layer["data"].get("name") for layer in layers} >= set(data)


def test_any_altair_chart_is_drawn_exported_and_printed():
    ratios = pd.DataFrame({"factor": ["age", "<dose>"], "low": [0.5, 1.2], "high": [0.9, 2.0]})
    chart = alt.Chart(ratios).mark_rule().encode(x="low", x2="high", y="factor")
    forest = Picture("Ratios", chart, ratios)
    svg = ElementTree.fromstring(as_image(specification(forest), "svg"))
    assert {"Ratios", "age", "<dose>"} <= set(svg.itertext())
    assert "&lt;dose&gt;" in TEMPLATE.section("Factors", Result("", [forest]), "")

    def page(block):
        from pages.ui.frame.view import Result
        from pages.ui.screen.display import draw

        draw(Result("", [block]))

    (drawn,) = AppTest.from_function(page, args=(forest,)).run().get("vega_lite_chart")
    (sent,) = drawn.proto.datasets
    assert pa.ipc.open_stream(sent.data.data).read_pandas().to_dict() == ratios.to_dict()
