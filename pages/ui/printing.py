"""A view's result as HTML that needs no script and no other file."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from html import escape

from .charts.exports import as_image
from .charts.figures import Figure
from .charts.specs import figure_spec
from .tables import MOST_ROWS_SHOWN, Table
from .view import Block, Refusal, Result

_WIDTH = 700
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_CODE = re.compile(r"(`+)(?!`) ?(.*?) ?(?<!`)\1(?!`)")
_STYLE = """ body {font: 14px/1.45 system-ui, sans-serif; color: #1c2128; max-width: 720px; margin:
         2em auto; padding: 0 1em} h1, h2, td {overflow-wrap: anywhere} h2 {border-bottom: 2px solid
         #2683c6; margin-top: 1.6em; break-after: avoid} h3 {margin: 1.2em 0 0.3em; break-after:
         avoid} .whole, tr, svg {break-inside: avoid} .answer {border-left: 4px solid #2683c6;
         padding-left: 0.7em; font-size: 15px; margin: 0.4em 0} .warning {border: 1px solid #e69f00;
         background: #fff8e6; padding: 0.3em 0.7em; margin: 0.4em 0} .note {color: #57606a;
         font-size: 12px; margin: 0.3em 0} .row {display: flex; flex-wrap: wrap; gap: 0 1em;
         align-items: flex-start} .row > * {flex: 1 1 300px; min-width: 0} svg {width: 100%; height:
         auto} table {border-collapse: collapse; width: 100%; margin: 0.5em 0; font-size: 12px} th,
         td {text-align: left; padding: 2px 8px 2px 0; border-bottom: 1px solid #d8dee4;
         overflow-wrap: break-word} @page {margin: 16mm} @media print {body {margin: 0 auto}} """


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
    return (
        "<div "
        f"class='row'>{''.join(f'<div>{_block(block, width)}</div>' for block in blocks)}</div>"
    )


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
    return "\n".join([*lines, *body, "</body></html>"])
