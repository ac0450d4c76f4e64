"""Opening a page in AppTest, and reading its text, tables and charts."""

import json
import re

import numpy as np
import pyarrow as pa
from streamlit.testing.v1 import AppTest

from core.charts.drawing import specification
from core.charts.figures import Figure
from pages.content.presets import parse_link
from pages.ui import registry
from pages.ui.data_sets import on_offer, read_file
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Refusal, Text
from pages.ui.pickers.subject import pick_subject
from pages.ui.settings.controls import Settings
from pages.ui.settings.links import JOINED_VIEWS, upgrade_settings
from tests.support import ROOT

TABS = {
    name: [view.code for view in page.views_and_sections]
    for name, page in registry.pages().items()
    if name not in ("notes", "your_data")
}


def results(link="", *, upload=None, known=(), read_with=(), pages=TABS, **settings):
    """Each view that is offered, with no Streamlit: by page and code, its result.

    A part of a view that a switch shows has the code of the links that open it.
    """
    values = parse_link(link) | {name: str(value) for name, value in settings.items()}
    options = {"known": known, **dict(read_with)}
    loaded = read_file("data.csv", upload.encode(), options) if upload else None
    values |= {"subject": "upload"} if loaded else {}
    found = {}
    for name in pages:
        page = registry.pages()[name]
        codes = [*TABS.get(name, [view.code for view in page.views_and_sections])]
        for code in codes + [code for where, code in JOINED_VIEWS if where == name]:
            if values.get("tab", code) != code:
                continue
            own = upgrade_settings(name, values | {"tab": code})
            example = page.find(own["tab"]).example
            subject = pick_subject(
                Settings(own), on_offer(loaded), example or page.example, one_group=page.one_group
            )
            if view := page.views_for(subject, Settings(own)).get(own["tab"]):
                found[name, code] = view(subject, Settings(own))
    return found


def result(page, tab, link="", **settings):
    return results(link, pages=[page], tab=tab, **settings)[page, tab]


def texts(found):
    """All of a result's Markdown."""
    blocks = [each.markdown for each in found.blocks if isinstance(each, Text | Refusal)]
    cards = [card.markdown for card in found.cards]
    return [found.answer, *cards, found.reading, *found.warnings, *found.method, *blocks]


def cells(found):
    """The verdict's table of further numbers, by measure."""
    return {row["Measure"]: row["Result"] for row in found.more[0].rows}


def verdicts_in(found):
    """Of a map of classes. Those of a system are its own, and not its part's."""
    frame = found.shown[0].data
    return dict(zip(frame["class"], frame["verdict"], strict=True))


def check_result(found, where):
    """It can be drawn and exported, shows something or says why not, and has no raw nan."""
    assert found.blocks or found.cards or found.warnings, where
    assert not re.search(r"\b(nan|inf)\b", " ".join(texts(found))), (where, texts(found))
    for block in found.blocks:
        if isinstance(block, Figure):
            specification(block)
        elif isinstance(block, Table):
            assert not block.texts().isin(["nan", "inf"]).any(axis=None), where
        if isinstance(block, Figure | Table):
            block.numbers()


def pictures(layers):
    """The data of a chart that is not made of curves."""
    return [] if "ranges" in layers else layers.values()


class Visit:
    def __init__(self, page="start", link="", **settings):
        self.app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        self.opened = False
        self.go(page, link, **settings)

    def go(self, page, link="", **settings):
        if page != "start" or self.opened:
            self.app.switch_page(f"pages/{page}.py")
        self.opened = True
        self.app.query_params.clear()
        self.app.query_params.update(parse_link(link) | {k: str(v) for k, v in settings.items()})
        return self.run()

    def run(self):
        self.app.run()
        assert not self.app.exception, [(e.message, e.stack_trace[-3:]) for e in self.app.exception]
        return self

    def widget(self, label):
        kinds = (
            "slider",
            "selectbox",
            "toggle",
            "number_input",
            "text_input",
            "text_area",
            "button",
            "multiselect",
            "radio",
            "date_input",
        )
        return next(
            w for kind in kinds for w in getattr(self.app, kind) if w.label.startswith(label)
        )

    def set(self, label, value):
        self.widget(label).set_value(value)
        return self.run()

    def click(self, label):
        self.widget(label).click()
        return self.run()

    def upload(self, content, name="data.csv", label="A file"):
        if self.app.session_state["settings"].page != "your_data":
            self.go("your_data")
        content = content.encode() if isinstance(content, str) else content
        uploader = next(each for each in self.app.file_uploader if each.label.startswith(label))
        uploader.set_value((name, content, "text/csv"))
        return self.run()

    @property
    def roles(self):
        """Each column's role on the page Your data."""
        boxes = [each for each in self.app.selectbox if each.label.startswith("Role of ")]
        return {each.label.removeprefix("Role of "): each.value for each in boxes}

    @property
    def warnings(self):
        return [each.value for each in (*self.app.warning, *self.app.error, *self.app.info)]

    @property
    def text(self):
        return "\n".join(
            [each.value for each in (*self.app.markdown, *self.app.caption)] + self.warnings
        )

    @property
    def link(self):
        return self.app.session_state["settings"].written

    def table(self, column):
        return next(t.value for t in self.app.table if column in t.value.columns)

    @property
    def charts(self):
        """For each title, the chart's layers of data."""
        return {
            json.loads(chart.proto.spec)["title"]: {
                layer.name: pa.ipc.open_stream(layer.data.data).read_pandas()
                for layer in chart.proto.datasets
            }
            for chart in self.app.get("vega_lite_chart")
        }

    def curve(self, title, label, layer="lines"):
        frame = self.charts[title][layer]
        rows = frame[frame.curve == label]
        assert len(rows), list(frame.curve.unique())
        return rows.x.to_numpy(), rows.y.to_numpy()

    def at_risk(self, title):
        """Each row of the numbers under a chart."""
        return [list(rows.text) for _, rows in self.charts[title]["counts"].groupby("row")]

    def run_python(self):
        names = {}
        exec(self.app.code[0].value.replace("from aginglab import core", "import core"), names)
        return names

    def check_drawn(self):
        """There is a chart or a table, every chart has marks, and no text shows a raw nan."""
        for title, layers in self.charts.items():
            assert any(
                np.isfinite(frame.y).any()
                for name, frame in layers.items()
                if name in ("lines", "points", "boxes")
            ) or any(
                len(frame) and {"lower", "age", "part", "verdict", "kind"} & {*frame}
                for frame in pictures(layers)
            ), title
        assert self.charts or self.app.table, self.warnings
        assert not re.search(r"\b(nan|inf)\b", self.text)
        return self

    def check_settings(self, page, settings):
        """A misspelt name or an out-of-range value would silently give the default."""
        on_first_view = Settings(settings)
        if views := registry.pages()[page].views_and_sections:
            views[0](pick_subject(Settings(settings), on_offer(), "leukemia"), on_first_view)
        elsewhere = {control.name: control.value for control in on_first_view.controls}
        for name, value in upgrade_settings(page, settings).items():
            if name == "hidden":
                assert self.link[name] == value
            elif name == "tab":
                assert self.app.session_state["frame"][1] == value
            elif name != "example":
                key = f"{page}:{name}"
                shown = (
                    self.app.session_state[key]
                    if key in self.app.session_state
                    else elsewhere[name]
                )
                shown = ",".join(shown) if isinstance(shown, list) else shown
                assert shown == (value if isinstance(shown, str) else float(value)), name
