"""Numbers in words, and users' text kept as text."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import takewhile

from markdown_it import MarkdownIt

# Markdown has too many active forms to list, so this lists what is safe: letters, digits, a few
# marks and all beyond ASCII, in no run that makes a list, a dash, an arrow or a link.
_SAFE = re.compile(
    r"""(?: [A-Za-z0-9] | [^\x00-\xa0] | [ ,.()'/%=^+?"]
          | (?<=[A-Za-z0-9]) _ (?=[A-Za-z0-9])
          | (?<=\w) - (?=\w) | (?<=[ (^]) - (?=[\w. ])
          | [:;] (?=[ ]|$) | < (?=[ ]) )*""",
    re.VERBOSE,
)
_ACTIVE = re.compile(r"^(?:[+.)]|[0-9]+[.)](?: |$))|www\.|\.\.\.|\((?:c|r|tm)\)", re.IGNORECASE)
CODE_SPAN = re.compile(r"(`+)(?!`) ?(.*?) ?(?<!`)\1(?!`)")
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    r"""Put a space for each character that XML, UTF-8 or a script's string cannot hold.

    Overrides of the direction of writing go too, since they have made the image converter abort.

    >>> printable("a\vb")
    'a b'
    """
    return _UNPRINTABLE.sub(" ", text)


def _is_safe(text: str) -> bool:
    return bool(_SAFE.fullmatch(text)) and not _ACTIVE.search(text)


def plain(text: object) -> str:
    """Text that Markdown shows as it is. Only a code span stops links and images.

    >>> plain("Design A (new)"), plain("paint:red"), plain("1.")
    ('Design A (new)', '`paint:red`', '`1.`')
    """
    flat = " ".join(printable(str(text)).split())
    if _is_safe(flat):
        return flat
    fence = "`" * (1 + max(map(len, re.findall("`+", flat)), default=0))
    return f"{fence} {flat} {fence}" if "`" in flat else f"`{flat}`"


def message(text: object) -> str:
    """A sentence that may quote a user's words: only its active words become code."""
    first, *rest = str(text).split() or [""]
    safe_inside = [word if _is_safe(f"a {word} a") else plain(word) for word in rest]
    return " ".join([plain(first), *safe_inside])


def cell(text: str) -> str:
    """For a table, where each cell starts a line of Markdown."""
    return (
        text.replace("-", "\\-", 1)
        if re.match("-[0-9]", text) and _is_safe(text[1:])
        else plain(text)
    )


def num(value: object, digits: int = 3) -> str:
    """Write a number for a reader, to a few significant digits.

    >>> num(12345.6), num(0.00123456), num(2.5e-9), num(float("nan"))
    ('12,300', '0.00123', '2.5e-09', 'not known')
    """
    number = float(value)  # type: ignore[arg-type]
    if math.isnan(number):
        return "not known"
    if math.isinf(number):
        return "infinite" if number > 0 else "minus infinity"
    if 1000 <= abs(number) < 10_000:
        digits = max(digits, 4)
    text = f"{number + 0.0:.{digits}g}"
    return f"{float(text):,.{min(digits + 6, 15)}g}" if 10 <= abs(float(text)) < 1e9 else text


def with_limits(estimate: object, *limits: object, digits: int = 3) -> str:
    """An estimate, and its lower and upper limit if either is known.

    >>> with_limits(2, 1, 3), with_limits(2, 1, float("inf"))
    ('2 (1 to 3)', '2 (1 or more)')
    """
    shown = num(estimate, digits)
    if all(math.isnan(limit) for limit in limits):  # type: ignore[arg-type]
        return shown
    lower, upper = limits
    return f"{shown} ({from_to(lower, open_if_absurd(estimate, upper), digits=digits)})"


def open_if_absurd(estimate: object, upper: object) -> float:
    """An upper limit in the billions, and thousands of times its estimate, is as good as none."""
    size, limit = float(estimate), float(upper)  # type: ignore[arg-type]
    return math.inf if size > 0 and limit > max(1e9, 1000 * size) else limit


def digits_apart(*values: object, digits: int = 3) -> int:
    """Return enough digits to print different numbers differently.

    >>> digits_apart(4.871, 4.874), digits_apart(1, 2), digits_apart(2, 2)
    (4, 3, 3)
    """
    different = len({num(value, 12) for value in values})
    return next(
        each for each in range(digits, 99) if len({num(v, each) for v in values}) >= different
    )


def told_apart(*values: object, digits: int = 3) -> list[str]:
    """Write numbers with enough digits to tell them apart.

    >>> told_apart(4.871, 4.874)
    ['4.871', '4.874']
    """
    return [num(value, digits_apart(*values, digits=digits)) for value in values]


def probability_digits(*shares: object) -> int:
    """Return enough digits to show three of the distance from 1, and at least three in all.

    >>> [num(share, probability_digits(share)) for share in (0.5123, 0.9874, 0.999612, 1)]
    ['0.512', '0.9874', '0.999612', '1']
    """
    gaps = [1 - float(share) for share in shares]  # type: ignore[arg-type]
    gap = min((each for each in gaps if each > 1e-9), default=1.0)
    return max(3, 2 - math.floor(math.log10(gap)))


def from_to(*limits: object, digits: int = 3) -> str:
    lower, upper = told_apart(*limits, digits=digits)
    if lower == "not known":
        return f"up to {upper}"
    return f"{lower} or more" if upper in ("not known", "infinite") else f"{lower} to {upper}"


def checked(limits: tuple[float, float]) -> str:
    if limits[0] < 1e-8 * limits[1]:
        return f"Checked from near 0 to t = {num(limits[1])}."
    return f"Checked from t = {num(limits[0], 3 if limits[0] > 1e-4 else 1)} to {num(limits[1])}."


def percent(share: float) -> str:
    """A share under 1 never reads as 100%.

    >>> percent(0.9874), percent(0.99996), percent(0.25)
    ('98.7%', '99.996%', '25%')
    """
    if math.isnan(share):
        return "not known"
    return f"{num(100 * share, max(probability_digits(share) - 1, 3))}%"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p_number(p, 3 if p > 0.1 else 2)}"


def p_number(p: float, digits: int = 2) -> str:
    """Write a p-value so that it shows on which side of each usual level it lies.

    >>> p_number(0.0496), p_number(0.031)
    ('0.0496', '0.031')
    """
    return num(p, digits_apart(p, 0.01, 0.05, 0.1, 0.2, digits=digits))


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: list[str], last_word: str = "and") -> str:
    return f" {last_word} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def shortened(names: Sequence[str], most: int) -> list[str]:
    """Cut long names to about `most` letters, and keep the part that tells each from the others.

    >>> shortened(["Supplier North, rev A", "Supplier North, rev B", "South"], 11)
    ['Suppl…rev A', 'Suppl…rev B', 'South']
    >>> shortened(["Supplier North, rev A", "Supplier South, rev A"], 11)
    ['…er North,…', '…er South,…']
    """
    half = most // 2
    cut = [name if len(name) <= most else f"{name[:half]}…{name[-half:]}" for name in names]
    found = []
    for name, short in zip(names, cut, strict=True):
        alike = {other for other, own in zip(names, cut, strict=True) if own == short}
        if len(alike) > 1:
            shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*alike, strict=False))
            start = max(len(list(shared)) - most // 3, 0)
            short = f"…{name[start : start + most - 2]}…"
        found.append(short)
    return found


def first_few(items: Iterable[object], most: int = 8) -> str:
    """List the first items, and count the rest.

    >>> first_few([3, 5]), first_few(range(5), 2)
    ('3, 5', '0, 1 and 3 more')
    """
    texts = list(map(str, items))
    shown = ", ".join(texts[:most])
    return f"{shown} and {len(texts) - most:,} more" if len(texts) > most else shown


def round_figure(value: float, digits: int = 2) -> float:
    """Round to a few significant digits, for a default or a piece of advice."""
    return float(f"{value:.{digits}g}")


def round_ages(early: float, late: float) -> tuple[float, float]:
    """Round two ages that only mark early and late, as far as the gap between them allows.

    >>> round_ages(0.998, 1.79), round_ages(2.37, 913), round_ages(1001.3, 1043.2)
    ((1.0, 1.8), (2.4, 910.0), (1001.0, 1043.0))
    """
    for digits in range(2, 15):
        rounded = round_figure(early, digits), round_figure(late, digits)
        if max(abs(rounded[0] - early), abs(rounded[1] - late)) <= 0.04 * (late - early):
            break
    return rounded


def life_name(share: float) -> str:
    """Name the age by which a share has failed.

    >>> life_name(0.1), life_name(0.5)
    ('B10', 'median')
    """
    return "median" if share == 0.5 else f"B{100 * share:g}"


def ordinal(number: int) -> str:
    """Write a place in a sequence.

    >>> [ordinal(each) for each in (1, 2, 3, 11, 22, 1000)]
    ['1st', '2nd', '3rd', '11th', '22nd', '1,000th']
    """
    if number % 100 in (11, 12, 13):
        return f"{number:,}th"
    return f"{number:,}" + {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")


def rounded_down(value: float) -> float:
    """Return a lower limit with two significant digits, so that it still holds.

    >>> rounded_down(4770), rounded_down(0.29)
    (4700.0, 0.29)
    """
    if not 0 < value < math.inf:
        return value
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return round_figure(math.floor(value / step + 1e-9) * step)


def math_line(latex: str) -> str:
    """Set in line, since only then does a long one wrap in a narrow column."""
    return rf"$\displaystyle {latex}$"


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def family_name(family: type) -> str:
    """Its name in a sentence."""
    return family.__name__.replace("SmallestExtremeValue", "Smallest extreme value")


def unbolded(markdown: str) -> str:
    """Remove the marks of bold type, except inside code.

    >>> unbolded("**A wins** over `**B**`")
    'A wins over `**B**`'
    """
    return re.sub(rf"{CODE_SPAN.pattern}|\*\*", lambda found: found[0] * bool(found[1]), markdown)


def as_plain_text(markdown: str) -> str:
    return CODE_SPAN.sub(r"\2", unbolded(markdown))


@cache
def _renderer() -> MarkdownIt:
    return MarkdownIt("zero").enable(["emphasis", "backticks"])


def as_html(markdown: str) -> str:
    """Render bold, italics and the code spans that hold users' words. All else is escaped.

    >>> as_html("**A** beats `<b>`")
    '<strong>A</strong> beats <code>&lt;b&gt;</code>'
    """
    return str(_renderer().renderInline(markdown))
