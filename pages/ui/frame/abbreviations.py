"""A key to the abbreviations that a view uses and does not itself explain."""

import re

from core.charts.figures import Figure, Picture
from core.wording.classes import CLASSES

from .tables import Table
from .view import Result

_MEANINGS = {name: each.name for name, each in CLASSES.items()} | {
    **{f"B{share}": f"the age by which {share}% fail" for share in (1, 10, 25)},
    "AIC": "Akaike's information criterion, of which lower is better",
    "BIC": "the Bayesian information criterion",
    "KS": "the Kolmogorov-Smirnov distance",
    "AD": "the Anderson-Darling distance",
    "MTTF": "mean time to failure",
    "MTBF": "mean time between failures",
    "MCF": "mean cumulative function",
    "ML": "maximum likelihood",
    "QA": "arithmetic mean by quantile",
    "QG": "geometric mean by quantile",
    "QH": "harmonic mean by quantile",
}
_ANY = re.compile(rf"(?<![\w-])({'|'.join(_MEANINGS)})(?![\w-])")


def key_to(result: Result) -> str:
    """A picture that is made of classes explains each of them in its box."""
    texts, explained = [result.answer, result.reading], set()
    for block in (*result.shown, *result.more):
        if isinstance(block, Figure):
            texts += [block.title, block.y_title, *(each.label for each in block.curves)]
        elif isinstance(block, Picture):
            explained |= set(_ANY.findall(" ".join(block.data.get("class", []))))
        elif isinstance(block, Table):
            texts += [f"{name} {cell}" for row in block.rows[:20] for name, cell in row.items()]
    said = " ".join([*texts, *(card.markdown for card in result.cards)])
    used = [name for name in dict.fromkeys(_ANY.findall(said)) if name not in explained]
    unsaid = [name for name in used if not _is_explained(name, said)]
    return " ".join(f"{name}: {_MEANINGS[name]}." for name in unsaid)


def _is_explained(name: str, said: str) -> bool:
    follows_its_meaning = f"({name})" in said or f"which is the {name}" in said
    return follows_its_meaning or _MEANINGS[name].lower() in said.lower()
