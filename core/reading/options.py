"""The reader's options. Each is declared once, here.

The command's flags, the forms in the app and the manual's table all follow from this.
"""

import datetime
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields
from types import MappingProxyType
from typing import Any

from ..checks import InputError

Options = Mapping[str, Any]
Columns = str | Sequence[str] | None
Codes = Collection[object] | None
Date = str | datetime.date | None


@dataclass(frozen=True)
class Option:
    kind: str
    """One of column, columns, text, texts, whole, wholes, number and switch."""
    label: str
    help: str
    of_table: bool = False
    """Whether it loses its meaning when the table's columns change."""
    values: Mapping[Any, str] = field(default_factory=dict)
    """Its usual values, each with its label."""
    only_these: bool = False

    @property
    def is_role(self) -> bool:
        return self.kind in ("column", "columns")


def _option(kind: str, label: str, help: str, default: object = None, **more: Any) -> Any:
    return field(default=default, metadata={"option": Option(kind, label, help, **more)})


def _of_table(kind: str, label: str, help: str, default: object = None, **more: Any) -> Any:
    return _option(kind, label, help, default, of_table=True, **more)


def _one_of(label: str, help: str, values: Mapping[str, str], **more: Any) -> Any:
    return _option("text", label, help, values=values, only_these=True, **more)


LAYOUTS = {
    "table": "A table of rows",
    "columns": "A column for each group",
    "rows": "A row for each group",
    "list": "A bare list",
    "warranty": "A warranty chart",
    "log": "A log of failures",
    "counts_across": "Counts, with times across",
    "replicates_across": "Replicates across",
    "vials_across": "A column for each vial",
    "degradation": "Repeated measurements",
}
RESHAPED = ("counts_across", "replicates_across", "vials_across", "degradation")
"""The layouts that are turned into one long table, whose columns then have the roles."""
_COUNTS = {"new": "New failures", "total": "Failures so far", "alive": "Units still working"}
_RECORDINGS = {
    "exact": "Exactly",
    "end": "At a step's end",
    "start": "At a step's start",
    "nearest": "To the nearest step",
    "since_last": "Failures since the readout before",
    "before_next": "Failures before the next age",
}
_REPEATS = {
    "first": "Its repairs, or pieces of one life",
    "same": "Repeats of one lifetime",
    "new": "Failures, each repaired as new",
    "old": "Failures, each repaired as old; or periods with their own factors",
    "separate": "Units that only share a name",
}
_SEPARATORS = {
    ",": "Comma",
    ";": "Semicolon",
    "\t": "Tab",
    "|": "Bar",
    " ": "Spaces",
    ", ": "Comma and space",
    "": "None",
}
_ENCODINGS = "utf-8 utf-16 cp1252 cp1250 cp1251 cp932 gb18030 cp949 mac-roman"
_PERIODS = {"month": "Month", "quarter": "Quarter", "year": "Year"}
# These go into sentences, where a mark of Markdown or an address would become active.
_FREE_WORDS = r"(?:[^\W\d_](?:[^\W_]|['’ -]){0,39})?"
ALL_SHEETS = "*"
"""No sheet can have this name."""
LATEST = "latest"
"""As the cut-off: the last date in the file."""
SCALES = {"C": "°C", "F": "°F", "K": "Kelvin"}


@dataclass(frozen=True)
class Choices:
    """The keyword arguments of `read_lifetimes`. None means: work it out from the file."""

    sheet: str | None = _option(
        "text", "Sheet", 'The workbook\'s sheet, or "*" for all that are alike'
    )
    member: str | None = _option("text", "File", "The file inside a zip file")
    encoding: str | None = _option(
        "text", "Encoding", "Such as utf-8 or cp1252", values={n: n for n in _ENCODINGS.split()}
    )
    separator: str | None = _option("text", "Separator", "Between the cells", values=_SEPARATORS)
    decimal: str | None = _option(
        "text", "Decimal mark", "A point or a comma", values={".": "Point", ",": "Comma"}
    )
    header_row: int | None = _option("whole", "Header row", "The row of names, from 1; 0 for none")
    layout: str | None = _one_of("Layout", "How the file is laid out", LAYOUTS)
    stacked: bool | None = _option("switch", "Blocks", "Blocks side by side are one table")
    fill_down: bool | None = _option(
        "switch",
        "Blanks in the first columns",
        "Whether they have the value above them",
        values={True: "Have the value above", False: "Are empty"},
    )
    comments: bool | None = _option("switch", "Comments", "Skip rows that start with # or //")
    skip_bad: bool = _option("switch", "Bad rows", "Leave out and list rows with bad cells", False)
    guess: bool = _option("switch", "Guess", "Give roles to columns that you have not named", True)

    time: str | None = _of_table("column", "Time", "The age at the failure, or when last seen")
    status: str | None = _of_table("column", "Status", "Whether the unit failed")
    group: Columns = _of_table("columns", "Group", "The groups; several give their combinations")
    count: str | None = _of_table("column", "Number of units", "How many units a row stands for")
    mode: str | None = _of_table("column", "Failure mode", "How the unit failed")
    lower: str | None = _of_table("column", "Interval's start", "The last age at which it worked")
    upper: str | None = _of_table("column", "Interval's end", "The age by which it had failed")
    last_seen: str | None = _of_table("column", "Last seen working", "An age or a date")
    entry: str | None = _of_table("column", "Age at entry", "The age from which it was watched")
    start: str | None = _of_table("column", "Start date", "When the life began")
    end: str | None = _of_table("column", "End date", "When the life ended")
    in_service: str | None = _of_table("column", "In service since", "In a log: the unit's start")
    value: str | None = _of_table("column", "Measured value", "What degrades, such as a capacity")
    exposure: str | None = _of_table(
        "column", "Exposure", "The time over which failures are counted"
    )
    failures: Columns = _of_table("columns", "Failures", "Times or counts; several give modes")
    suspensions: str | None = _of_table("column", "Suspensions", "Times or counts of survivors")
    inspected: str | None = _of_table("column", "Number inspected", "Each unit is inspected once")
    at_risk: str | None = _of_table("column", "Number at risk", "Before the row's failures")
    alive: Columns = _of_table("columns", "Number still working", "After them; one for each group")
    total: str | None = _of_table("column", "Number at the start", "The units put on test")
    id: Columns = _of_table("columns", "Unit's name", "Which unit a row is of")
    batch: Columns = _of_table(
        "columns", "Batch", "The lot, vial or litter, whose units may be more alike than others"
    )
    stress: Columns = _of_table(
        "columns", "Stress", "The conditions of an accelerated test, such as a temperature"
    )
    factors: Collection[str] | None = _of_table(
        "texts",
        "Factors",
        "The columns that life may depend on; by default, all that are unused. They get no other "
        "role, unless one is named as the group",
    )
    known: Collection[str] = _of_table(
        "texts", "Known at the start", "Factors that were fixed before each life began", ()
    )
    later: Collection[str] = _of_table(
        "texts", "Measured later", "Columns that may result from the life, and are in no model", ()
    )
    ignore: Collection[str] = _of_table(
        "texts", "Unused", "Columns to leave unused, with no warning", ()
    )

    where: Collection[str] = _of_table(
        "texts",
        "Rows to keep",
        'Conditions such as "Product=A" or "Built>=2026-03-01". Several with = on one column '
        "are alternatives",
        (),
    )
    leave_out: Collection[int] = _of_table(
        "wholes", "Rows to leave out", "Their numbers in the file, where the header counts too", ()
    )

    failed: Codes = _of_table(
        "texts",
        "Values that mean a failure",
        "The statuses that mean a failure; all others are censored",
    )
    censored: Codes = _of_table(
        "texts",
        "Values that mean no failure",
        "The statuses or modes that mean no failure. With failed, a value in neither list goes by "
        "what it says, or is asked about",
    )
    left: Codes = _of_table(
        "texts",
        "Values that mean a failure before the time",
        "The statuses that mean a failure before the time",
    )
    runout: float | None = _of_table(
        "number",
        "Run-out",
        "The age at which the test was stopped: units that reach it had not failed",
    )
    never_by: float | None = _of_table(
        "number",
        "Blank times had not failed by",
        "The age to which units with no time or no outcome were watched. With 0 they are missing",
    )
    threshold: float | str | None = _of_table(
        "text",
        "Threshold",
        'The measured value that ends a life, or a share of the first, as "80%"',
    )
    counts: str | None = _one_of("The cells count", "With times across", _COUNTS, of_table=True)
    cumulative: bool | None = _option(
        "switch",
        "The failures counted are",
        "Whether they are running totals",
        values={False: "Each row's own", True: "Running totals"},
    )
    since_entry: bool = _of_table(
        "switch",
        "The time counts",
        "Whether it counts from the entry",
        False,
        values={False: "From new", True: "From the entry"},
    )
    recorded: str | None = _one_of("Times were recorded", "How times were rounded", _RECORDINGS)
    step: float | None = _option("number", "Step", "The step to which they were rounded")
    survivors: str = _option("text", "Survivors", '"rounded" if their ages were too', "exact")
    repeats: str | None = _one_of("A unit's rows", "What they are", _REPEATS, of_table=True)
    gaps: bool | None = _of_table(
        "switch",
        "A repair's time is",
        "Whether it counts from the one before",
        values={False: "The unit's age", True: "The time since its last row"},
    )
    watched_to: float | None = _of_table(
        "number", "Watched to the age", "The age to which repaired units with no end were watched"
    )
    origin: Date = _of_table(
        "text", "Watched from", 'The date at which a log starts, or "first" for a unit\'s first row'
    )
    cutoff: Date = _option(
        "text",
        "Cut-off date",
        'The date at which the records end, or "latest" for the last in the file',
    )
    dayfirst: bool | None = _option(
        "switch", "Dates", "The day comes first", values={True: "Day first", False: "Month first"}
    )
    split_at: float | Date = _of_table(
        "text",
        "Split in two at",
        "The number or the date at which to split the group's column in two",
    )
    period: str | None = _one_of(
        "Compare by", "How a column of dates makes the groups", _PERIODS, of_table=True
    )
    shared_batches: bool | None = _of_table(
        "switch",
        "In another group, the same label is",
        "Whether the groups share their batches",
        values={True: "The same batch", False: "Another batch"},
    )
    order: Collection[str] = _of_table("texts", "Order", "The groups that come first, in order", ())
    merge_names: bool | None = _option("switch", "Merge", "Merge groups that differ in spelling")
    temperature: str | None = _one_of("Temperatures", "The scale of a temperature", SCALES)
    unit: str | None = _option("text", "Unit of time", "The unit of time, which is only a label")
    units_name: str | None = _option("text", "The units", 'What they are called, such as "seeds"')
    event_name: str | None = _option(
        "text", "The event", 'What ends a life, such as "germination" or "sprouted"'
    )
    sooner_is_better: bool | None = _option(
        "switch",
        "Which is better",
        "The event is wanted, so the fastest group is the best",
        values={False: "Later is better", True: "Sooner is better"},
    )

    def __post_init__(self) -> None:
        for name, option in READER_OPTIONS.items():
            if option.only_these and (value := getattr(self, name)) not in (None, *option.values):
                raise InputError(
                    f"{name} must be one of {', '.join(option.values)}, not {value!r}."
                )
        for name in ("units_name", "event_name"):
            if not re.fullmatch(_FREE_WORDS, str(getattr(self, name) or "")):
                raise InputError(
                    f"The {name.replace('_', ' ')} may have up to 40 letters, digits, spaces and "
                    "hyphens, and must start with a letter."
                )
        for name in LISTS:
            given = getattr(self, name)
            listed = (
                given if isinstance(given, Collection) and not isinstance(given, str) else [given]
            )
            object.__setattr__(self, name, tuple(each for each in listed if each not in (None, "")))
        if isinstance(self.factors, str | int | float):
            object.__setattr__(self, "factors", (self.factors,))
        if self.factors is not None:
            object.__setattr__(self, "factors", tuple(each for each in self.factors if each != ""))
        for name in ("failed", "left", "censored"):
            given = getattr(self, name)
            if given is not None and (isinstance(given, str) or not isinstance(given, Collection)):
                object.__setattr__(self, name, [given])


READER_OPTIONS: Mapping[str, Option] = MappingProxyType(
    {each.name: each.metadata["option"] for each in fields(Choices)}
)
SEVERAL = tuple(name for name, option in READER_OPTIONS.items() if option.kind == "columns")
"""The roles that a list of columns can share."""
COUNT_ROLES = ("failures", "suspensions", "at_risk", "inspected", "alive", "total")
LIFE_ROLES = ("time", "last_seen", "lower", "upper", "start", "end", "exposure", *COUNT_ROLES)
"""The roles that say how lives are recorded. The others add to that."""
ROLES = tuple(dict.fromkeys([*LIFE_ROLES, *(n for n, o in READER_OPTIONS.items() if o.is_role)]))
STUDY_ROLES = ("group", "batch", "stress")
"""The roles that say how the test was set up."""
FACTOR_ROLES = ("factors", "known", "later")
"""The roles of the columns that add nothing to the lives or the groups."""
LISTS = ("known", "later", "ignore", "where", "leave_out", "order")
"""The options that are empty unless they are given."""
READOUTS = ("since_last", "before_next")
"""Recordings whose steps are those between the times themselves."""


def as_names(columns: object) -> list[str]:
    """Return the columns that an option names, whether it has none, one or several."""
    if isinstance(columns, str):
        return [columns] if columns else []
    return [str(each) for each in columns if each != ""] if isinstance(columns, Collection) else []


def as_option(role: str, names: list[str]) -> str | list[str]:
    """Return columns as an option names them. A role gives a single column without a list."""
    return "".join(names) if role in ROLES and len(names) < 2 else names


def columns_named(options: Options) -> list[str]:
    """Return every column to which these options give a role."""
    return [name for role in ROLES for name in as_names(options.get(role))]


def overlaid(saved: Options, options: Options) -> dict[str, Any]:
    """Return saved options under new ones. A column that gets a new role loses its old one."""
    roles = (*ROLES, *FACTOR_ROLES, "ignore")
    moved = {name for role in roles for name in as_names(options.get(role))}
    result = dict(saved)
    for role in saved.keys() & roles:
        kept = [name for name in as_names(saved[role]) if name not in moved]
        if kept != as_names(saved[role]):
            result[role] = as_option(role, kept)
    return result | dict(options)
