"""`aginglab report`: the reader's options as flags, and a report with no server."""

import argparse
import shlex
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import core

from ..analysis.data_sets import UPLOAD, on_offer, read_file
from ..frame import registry
from ..pickers.subject import LEVELS
from . import document
from .account import LAYOUTS, ROLES

_TEXTS = {
    "sheet": "the workbook's sheet",
    "member": "the file inside a zip file",
    "encoding": "such as utf-8 or cp1252",
    "separator": "between the cells",
    "decimal": "the decimal mark",
    "layout": ", ".join(LAYOUTS),
    "cutoff": "the date at which the records end",
    "unit": "the unit of time, as a label",
    "recorded": "how times were rounded: end, start, nearest or exact",
    "survivors": "how the survivors' ages were, if not exact",
    "repeats": "for repeated units: first, new, old or separate",
}
_LISTS = {
    "group": "a column of groups",
    "failed": "a status that means a failure",
    "left": "a status that means a failure before the time",
    "factors": "a column that life may depend on; by default, all that are unused",
    "ignore": "a column to leave unused, with no warning",
}
_NUMBERS = {
    "header_row": (int, "0 for none"),
    "step": (float, "to which times were rounded"),
    "split_at": (float, "where to split a group column of numbers"),
}
_SWITCHES = {
    "dayfirst": "dates give the day first",
    "stacked": "read blocks of the same columns, side by side, as one table",
    "since_entry": "times count from entry",
    "merge_names": "merge groups that differ only in spelling",
}


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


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
            reader.add_argument(_flag(role), metavar="COLUMN", help=label.lower())
    for option, text in _TEXTS.items():
        reader.add_argument(_flag(option), metavar="TEXT", help=text)
    for option, text in _LISTS.items():
        reader.add_argument(
            _flag(option), action="append", metavar="TEXT", help=f"{text}; can be repeated"
        )
    for option, (kind, text) in _NUMBERS.items():
        reader.add_argument(_flag(option), type=kind, metavar="NUMBER", help=text)
    for option, text in _SWITCHES.items():
        reader.add_argument(_flag(option), action=argparse.BooleanOptionalAction, help=text)
    return parser


def _as_flags(options: Mapping[str, Any]) -> str:
    flags = []
    for option, value in options.items():
        if isinstance(value, bool):
            flags.append(_flag(option if value else f"no_{option}"))
        elif value is not None:
            values = list(value) or [""] if isinstance(value, list | tuple | set) else [value]
            flags += [f"{_flag(option)}={shlex.quote(str(each))}" for each in values]
    return " ".join(flags)


def _say(text: str, answers: Mapping[str, Mapping[str, Any]] | None = None) -> None:
    lines = [
        text,
        *(f"  {label}: {_as_flags(options)}" for label, options in (answers or {}).items()),
    ]
    # A cell can hold characters that a terminal would obey.
    print(
        *("".join(c if c.isprintable() else " " for c in line) for line in lines),
        sep="\n",
        file=sys.stderr,
    )


def _show_progress(share: float) -> None:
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
    if len(options.get("group", ())) == 1:
        options["group"] = options["group"][0]
    try:
        _write(file, output, options, {"subject": UPLOAD} | values)
    except core.Ambiguity as error:
        _say(f"One question: {error.question}", error.answers)
        if error.argument:
            _say(
                f"  Give {_flag(error.argument)}"
                + (f", once for each, from: {', '.join(error.values)}" if error.values else "")
            )
        return 2
    except core.InputError as error:
        _say(f"{file.name} was not read. {error}")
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
    for concern in loaded.dataset.reading.concerns if loaded.dataset.reading else []:
        _say(f"Warning: {concern.text}", concern.answers)
    output.write_text(
        document.make(
            dict.fromkeys(registry.pages(), settings), on_offer(loaded), UPLOAD, _show_progress
        ),
        encoding="utf-8",
    )
    print(f"\rWrote {output}.     ", file=sys.stderr)
