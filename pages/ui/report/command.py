"""`aginglab report`: the reader's options as flags, and a report with no server."""

import argparse
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import core

from ..analysis.data_sets import UPLOAD, on_offer, read_file
from ..frame import registry
from ..pickers.subject import LEVELS
from . import document
from .account import LAYOUTS, ROLES, SEVERAL
from .recipe import as_flags, flag, repeating

_TEXTS = {
    "sheet": "the workbook's sheet",
    "member": "the file inside a zip file",
    "encoding": "such as utf-8 or cp1252",
    "separator": "between the cells",
    "decimal": "the decimal mark",
    "layout": ", ".join(LAYOUTS),
    "origin": "the date at which a log starts, or first for each unit's first row",
    "cutoff": "the date at which the records end",
    "unit": "the unit of time, as a label",
    "recorded": "how times were rounded: end, start, nearest, exact, since_last or before_next",
    "survivors": "how the survivors' ages were, if not exact",
    "repeats": "for repeated units: first, new, old, same or separate",
    "temperature": "the scale of a temperature: C, F or K",
}
_LISTS = {
    **{role: ROLES[role].lower() for role in SEVERAL},
    "censored": "a failure mode that means no failure",
    "failed": "a status that means a failure",
    "left": "a status that means a failure before the time",
    "factors": "a column that life may depend on; by default, all that are unused",
    "ignore": "a column to leave unused, with no warning",
}
_NUMBERS = {
    "header_row": (int, "0 for none"),
    "step": (float, "to which times were rounded"),
    "watched_to": (float, "the age to which repaired units with no end were watched"),
    "runout": (float, "the age at which the test was stopped"),
    "split_at": (float, "where to split a group column of numbers"),
}
_SWITCHES = {
    "dayfirst": "dates give the day first",
    "stacked": "read blocks of the same columns, side by side, as one table",
    "gaps": "the times of repairs count from the one before",
    "cumulative": "the counts of failures are running totals",
    "comments": "rows that start with # or // are comments",
    "skip_bad": "leave out the rows with bad cells",
    "guess": "give roles to the columns that no flag names",
    "since_entry": "times count from entry",
    "merge_names": "merge groups that differ only in spelling",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "aginglab report",
        description="Write one HTML file on how the lives in a file age.",
        allow_abbrev=False,
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "-o", "--output", type=Path, default=Path("report.html"), help="default: report.html"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a setting as in the app's links, such as failure_cost=20",
    )
    parser.add_argument("--version", action="version", version=f"Aging Lab {document.version()}")
    reader = parser.add_argument_group("how to read the file (worked out from it unless given)")
    for role, label in ROLES.items():
        if role not in _LISTS:
            reader.add_argument(flag(role), metavar="COLUMN", help=label.lower())
    for option, text in _TEXTS.items():
        reader.add_argument(flag(option), metavar="TEXT", help=text)
    for option, text in _LISTS.items():
        reader.add_argument(
            flag(option), action="append", metavar="TEXT", help=f"{text}; can be repeated"
        )
    for option, (kind, text) in _NUMBERS.items():
        reader.add_argument(flag(option), type=kind, metavar="NUMBER", help=text)
    for option, text in _SWITCHES.items():
        reader.add_argument(flag(option), action=argparse.BooleanOptionalAction, help=text)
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


def run(arguments: list[str]) -> int:
    """The exit status: 0, 1 for a file that is refused, or 2 for an open question or a wrong
    flag."""
    parser = _parser()
    given = vars(parser.parse_args(arguments))
    file, output, settings = given.pop("file"), given.pop("output"), given.pop("set")
    if not all("=" in each for each in settings):
        parser.error("--set takes NAME=VALUE, such as failure_cost=20")
    values = dict(each.split("=", 1) for each in settings)
    if values.get("level", "95") not in LEVELS:
        parser.error(f"level must be one of {', '.join(LEVELS)}")
    options = {name: value for name, value in given.items() if value is not None}
    options |= {role: options[role][0] for role in SEVERAL if len(options.get(role, ())) == 1}
    try:
        _write(file, output, options, {"subject": UPLOAD} | values)
    except core.Ambiguity as error:
        _say(f"One question: {error.question}", error.answers)
        if error.argument:
            _say(
                f"  Give {flag(error.argument)}"
                + (f", once for each, from: {', '.join(error.values)}" if error.values else "")
            )
        return 2
    except core.InputError as error:
        _say(f"{file.name} was not read. {error}", getattr(error, "answers", None))
        return 1
    except OSError as error:
        _say(f"Cannot open {error.filename}: {error.strerror}. Check the path.")
        return 1
    return 0


def _write(
    file: Path, output: Path, options: Mapping[str, Any], settings: Mapping[str, str]
) -> None:
    if output.exists() and output.samefile(file):
        raise core.InputError("The report would overwrite it. Choose another --output.")
    with file.open("rb") as opened:
        loaded = read_file(file.name, opened.read(core.LIMITS["bytes"] + 1), options)
    reading = loaded.dataset.reading or core.Reading()
    for assumption in reading.assumptions:
        _say(f"Assumed: {assumption.text}", assumption.answers)
    if reading.assumptions:
        _say(f"To read it so with no assumption: {as_flags(repeating(reading))}")
    for concern in reading.concerns:
        _say(f"Warning: {concern.text}", concern.answers)
    output.write_text(
        document.make(
            dict.fromkeys(registry.pages(), settings), on_offer(loaded), UPLOAD, _show_progress
        ),
        encoding="utf-8",
    )
    print(f"\rWrote {output}.     ", file=sys.stderr)
