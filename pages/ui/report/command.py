"""`aginglab report`: the reader's options as flags, and a report with no server."""

import argparse
import math
import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import core
from core.analysis.loaded import UPLOAD
from core.wording.text import as_plain_text
from pages.views.your_data import SEVERAL, remarks

from .. import registry
from ..data_sets import on_offer
from ..frame.exports import why_no_pictures
from ..frame.view import Refusal
from ..settings.controls import Settings
from ..settings.links import upgrade_settings
from ..settings.study import LEVELS, Study
from . import document, next_export, output, requests
from .as_json import as_json
from .contents import Contents
from .opening import open_source
from .recipe import as_flags, flag, repeating

_STREAM = "-"
_FLAG_KINDS: dict[str, dict[str, Any]] = {
    "column": {"metavar": "COLUMN"},
    "columns": {"metavar": "COLUMN", "action": "append"},
    "text": {"metavar": "TEXT"},
    "texts": {"metavar": "TEXT", "action": "append"},
    "whole": {"metavar": "NUMBER", "type": int},
    "wholes": {"metavar": "NUMBER", "type": int, "action": "append"},
    "number": {"metavar": "NUMBER", "type": float},
    "switch": {"action": argparse.BooleanOptionalAction},
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "aginglab report",
        description="Say what the lives in a file show, in one HTML file or as JSON.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "file", metavar="FILE", help="data or a saved study, or - for standard input"
    )
    parser.add_argument(
        "-o",
        "--output",
        help="default: report.html, or none with --json or --save; - is standard output",
    )
    parser.add_argument("--json", action="store_true", help="print the findings and their numbers")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a setting as in the app's links, such as failure_cost=20",
    )
    parser.add_argument("--save", metavar="STUDY", help="save the study, such as pumps.aginglab")
    parser.add_argument("--like", metavar="STUDY", help="read FILE in the way of a saved study")
    parser.add_argument("--version", action="version", version=f"Aging Lab {document.version()}")
    reader = parser.add_argument_group("how to read the file (worked out from it unless given)")
    for name, option in core.READER_OPTIONS.items():
        text, kind = option.help.replace("%", "%%"), _FLAG_KINDS[option.kind]
        if option.only_these:
            text += f": {', '.join(option.values)}"
        if kind.get("action") == "append":
            text += ". Can be repeated"
        reader.add_argument(flag(name), help=text, **kind)
    return parser


def _say(text: str, answers: Mapping[str, Mapping[str, Any]] | None = None) -> None:
    lines = [
        text,
        *(f"  {label}: {as_flags(options)}" for label, options in (answers or {}).items()),
    ]
    # A cell can hold characters that a terminal would obey.
    print(
        *("".join(c if c.isprintable() else " " for c in line) for line in lines),
        sep="\n",
        file=sys.stderr,
    )


def _show_progress(share: float) -> None:
    if sys.stderr.isatty():
        print(f"\rWorking: {share:.0%}", end="", file=sys.stderr, flush=True)


def _settings(parser: argparse.ArgumentParser, given: list[str]) -> dict[str, str]:
    if not all("=" in each for each in given):
        parser.error("--set takes NAME=VALUE, such as failure_cost=20")
    values = dict(each.split("=", 1) for each in given)
    for name, value in values.items():
        if fault := requests.fault_in(name, value):
            parser.error(f"--set: {fault}")
    if values.get("level", "95") not in LEVELS:
        parser.error(f"--set: level must be one of {', '.join(LEVELS)}")
    return values


def run(arguments: list[str]) -> int:
    """The exit status: 0, 1 for a file that is refused or cannot be written, or 2 for an open
    question or a wrong flag."""
    parser = _parser()
    given = vars(parser.parse_args(arguments))
    file, target, json = given.pop("file"), given.pop("output"), given.pop("json")
    save, like = given.pop("save"), given.pop("like")
    settings = _settings(parser, given.pop("set"))
    if json and target == _STREAM:
        parser.error("--json and --output - cannot share standard output")
    target = target or (None if json or save else "report.html")
    options = {name: value for name, value in given.items() if value is not None}
    options |= {role: options[role][0] for role in SEVERAL if len(options.get(role, ())) == 1}
    try:
        source = None if file == _STREAM else Path(file)
        if target not in (None, _STREAM) and (fault := output.fault_in(Path(target), source)):
            _say(f"The report cannot go to {target}: {fault}. Choose another --output.")
            return 1
        if save and (fault := output.fault_in_study(Path(save), target)):
            _say(f"The study cannot go to {save}: {fault}. Choose another --save.")
            return 1
        opened = open_source(source, Path(like) if like else None, options)
        _say_reading(opened.loaded.reading)
        values = {
            page: {**opened.study.settings.get(page, {}), "subject": UPLOAD, **settings}
            for page in registry.pages()
        }
        data = on_offer(opened.loaded)
        contents = Contents(Study.of(settings.get("subject", UPLOAD), values, data), data)
        if fault := _fault_in_settings(contents, settings):
            parser.error(f"--set: {fault}")
        if opened.before:
            changes = next_export.changes(opened.before, contents)
            contents = replace(contents, changes=[*changes, *opened.misfits])
        if save:
            pages = {page: values[page] | contents.values[page] for page in values}
            output.write(Path(save), replace(opened.study, settings=pages).to_bytes())
            _say(f"Saved {save}.")
        _write(contents, target, json=json)
    except core.Ambiguity as error:
        _say(f"One question: {error.question}", error.answers)
        if error.argument:
            _say(
                f"  Give {flag(error.argument)}"
                + (f", once for each, from: {', '.join(error.values)}" if error.values else "")
            )
        return 2
    except core.TooMuchWork:
        _say("The findings take too long. Leave out some columns with --factors, or merge groups.")
        return 1
    except core.InputError as error:
        name = source.name if source else "The input"
        _say(f"{name} was not read. {error}", getattr(error, "answers", None))
        return 1
    except BrokenPipeError:
        raise
    except OSError as error:
        _say(f"Cannot open {error.filename or target}: {error.strerror}. Check the path.")
        return 1
    return 0


def _say_reading(reading: core.Reading) -> None:
    for assumption in reading.assumptions:
        _say(f"Assumed: {assumption.text}", assumption.answers)
    if reading.assumptions:
        _say(f"To read it so with no assumption: {as_flags(repeating(reading))}")
    for concern in reading.concerns:
        _say(f"Warning: {concern.text}", concern.answers)
    for note in remarks(reading):
        _say(f"Note: {note}")


def _fault_in_settings(contents: Contents, settings: Mapping[str, str]) -> str:
    """What only the data can show. A view names its controls as it runs, and what it works out is
    remembered for the report."""
    numbers = Settings(settings)
    if (numbers.stored_number("k") or 0) > (numbers.stored_number("n") or math.inf):
        return "k is the failure that stops the system, so it cannot be more than n."
    given = {**upgrade_settings("order_statistics", settings), **contents.sidebar.values}
    if fault := requests.fault_among(contents.sidebar.controls, given):
        return fault
    used = {"subject", "level", "ahead", *(each.name for each in contents.sidebar.controls)}
    for part in contents.asked.values():
        result = document.result_of(part, lambda share: None)
        if fault := requests.fault_among(part.settings.controls, given):
            return fault
        # A refusal is the settings' fault if the view answers without them.
        if (
            not result.answer
            and document.result_of(replace(part, settings=Settings()), lambda share: None).answer
        ):
            return " ".join(
                as_plain_text(b.markdown) for b in result.shown if isinstance(b, Refusal)
            )
        used |= {each.name for each in part.settings.controls}
    if idle := [name for name in given if name not in used]:
        _say(f"Warning: no view of this report uses {', '.join(idle)}.")
    return ""


def _write(contents: Contents, target: str | None, *, json: bool) -> None:
    try:
        text = document.as_html(contents, _show_progress) if target else ""
    finally:
        if sys.stderr.isatty():
            print("\r" + " " * len("Working: 100%"), end="\r", file=sys.stderr)
    if target == _STREAM:
        sys.stdout.buffer.write(text.encode())
    elif target:
        output.write(Path(target), text.encode())
        _say(f"Wrote {target}.")
    if target and (reason := why_no_pictures()):
        _say(f"It has no pictures. {reason}")
    for line in contents.changes:
        _say(f"Since the last export: {as_plain_text(line)}")
    for finding in contents.findings:
        if finding.question:
            _say(f"Open question: {finding.question.text}", finding.question.answers)
    if json:
        print(as_json(contents))
    sys.stdout.flush()
