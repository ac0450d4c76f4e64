"""A factor's effect in words."""

from ..inference.factors.findings import Effect
from .text import listed, num, plain


def contrast(effect: Effect) -> str:
    """What an effect compares, as plain text."""
    if effect.level:
        return f"{effect.factor}: {effect.level} against {effect.baseline}"
    return f"{effect.factor}: {num(effect.step, 6)} more"


def contrast_in_a_sentence(effect: Effect) -> str:
    """In Markdown."""
    name = plain(effect.factor)
    if effect.level:
        return f"{name} = {plain(effect.level)} instead of {plain(effect.baseline)}"
    return f"a rise of {num(effect.step, 6)} in {name}"


def named(factors: list[str], most: int = 5) -> str:
    """In Markdown.

    >>> named(["a", "b"]), named(list("abcdefg"))
    ('a and b', 'a, b, c, d and 3 more')
    """
    names = [plain(name) for name in factors]
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1} more"]
    return listed(names)


def say_if_later(columns: list[str]) -> str:
    """Qualify a result that takes some columns as known at the start.

    >>> say_if_later(["size"])
    'If size was measured later, it may be a result and not a cause.'
    """
    if len(columns) > 1:
        return "A factor that was measured later may be a result and not a cause."
    return "".join(
        f"If {plain(name)} was measured later, it may be a result and not a cause."
        for name in columns
    )
