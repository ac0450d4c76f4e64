"""A user's words stay text. The browser tests check the same in Streamlit's own Markdown."""

import re
from html import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.charts.drawing import specification
from core.wording.text import as_html, plain
from tests.pages.harness import result, results, texts

PIECES = [*"`*_$<>[]()!#+-.:&~|\\ 1a", "red", "www.", "http://", "&amp;", "--", "\n", "é", "{}"]
WORDS = st.lists(st.sampled_from(PIECES), min_size=1, max_size=8).map("".join).filter(str.strip)


@given(WORDS, WORDS)
def test_the_report_shows_any_words_as_they_are(first, second):
    html = as_html(f"**{plain(first)} lasts** longer than {plain(second)} does")
    shown = [escape(" ".join(each.split())) for each in (first, second)]
    assert (
        re.sub("</?code>", "", html)
        == f"<strong>{shown[0]} lasts</strong> longer than {shown[1]} does"
    )


@pytest.mark.slow
def test_no_view_lets_a_users_words_out_of_a_code_span():
    word = "![x](p.png) **a** $b$"
    rows = (f"{word}{t % 3},{t + 1},{word}{t % 2}" for t in range(60))
    for where, found in results(upload="\n".join(["group,time (_u_),failure mode", *rows])).items():
        for text in texts(found):
            outside = "".join(text.split("`")[::2])
            assert not any(part in outside for part in ("](", "**a**", "$b$", "_u_")), (where, text)


@pytest.mark.parametrize("name", ["A tie", "Measure", "First", "Disagreement"])
def test_a_group_may_have_the_name_of_one_of_our_labels(name):
    data = "group,time\n" + "".join(f"{(name, 'B')[t % 2]},{t * t}\n" for t in range(1, 21))
    assert result("two_designs", "numbers", upload=data).shown[0].texts()["Design"].tolist() == [
        "B",
        name,
    ]
    figure = result("two_designs", "intervals", upload=data).shown[0]
    assert specification(figure)["datasets"]["boxes"].to_pandas().curve.nunique() == len(
        figure.boxes
    )
