"""A view's result as HTML that needs no script and no other file."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from html import escape
from pathlib import Path

from ..charts.exports import as_image
from ..charts.figures import Figure
from ..charts.specs import figure_spec
from ..frame.tables import MOST_ROWS_SHOWN, Table
from ..frame.view import Block, Refusal, Result
from ..wording.text import printable

_WIDTH = 700
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_CODE = re.compile(r"(`+)(?!`) ?(.*?) ?(?<!`)\1(?!`)")
_STYLE = Path(__file__).with_name("report.css").read_text(encoding="utf-8")


def inline(markdown: str) -> str:
    """The Markdown that views write: bold, italics, and the code spans that hold users' words."""
    spans: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        spans.append(f"<code>{escape(match[2])}</code>")
        return "`"

    text = escape(_CODE.sub(set_aside, markdown))
    text = re.sub(r"\*(.+?)\*", r"<i>\1</i>", re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", text))
    return re.sub("`", lambda _: spans.pop(0) if spans else "`", text)


def warning(markdown: str) -> str:
    return f"<p class='warning'>{inline(markdown)}</p>"


def _table(table: Table) -> str:
    frame = table.texts()
    head = "".join(f"<th>{escape(name)}</th>" for name in frame.columns)
    rows = "".join(
        f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>"
        for row in frame.to_numpy()
    )
    left_off = (
        f"<p class='note'>The first {MOST_ROWS_SHOWN} of {len(table.rows):,} rows.</p>"
        if len(frame) < len(table.rows)
        else ""
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>{left_off}"


def _block(block: Block, width: int) -> str:
    if isinstance(block, Figure):
        spec = figure_spec(replace(block, height=270))
        return as_image(spec, "svg", width).decode() if spec else ""
    if isinstance(block, Table):
        return _table(block)
    return (
        warning(block.markdown)
        if isinstance(block, Refusal)
        else f"<p class='note'>{inline(block.markdown)}</p>"
    )


def _row(blocks: Sequence[Block]) -> str:
    width = _WIDTH if len(blocks) == 1 else int(0.6 * _WIDTH)
    cells = "".join(f"<div>{_block(block, width)}</div>" for block in blocks)
    return f"<div class='row'>{cells}</div>"


def section(title: str, result: Result, settings: str) -> str:
    first = [
        f"<h3>{escape(title)}</h3>",
        f"<p class='answer'>{inline(result.answer)}</p>" if result.answer else "",
        *map(warning, result.warnings),
        _row(result.shown),
        f"<p class='note'>{inline(result.reading)} {escape(settings)}</p>",
    ]
    more = "".join(_row([block]) for block in result.more)
    return f"<section><div class='whole'>{''.join(first)}</div>{more}</section>"


def document(title: str, body: Iterable[str]) -> str:
    lines = [
        "<!doctype html><html lang='en'><head><meta charset='utf-8'>",
        "<meta name='viewport' content='width=device-width'>",
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>",
        f"<body><h1>{escape(title)}</h1>",
    ]
    return printable("\n".join([*lines, *body, "</body></html>"]))
