"""Typed formulas. The text is parsed against an allow-list, and never run as Python.

Every operation is one NumPy call on floats, and the text is short, so no formula runs long.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..checks import FloatArray, InputError

MOST_CHARACTERS = 300
MOST_DEPTH = 25

# Name -> the function, and its LaTeX with one slot for each argument.
_FUNCTIONS: dict[str, tuple[Callable[..., Any], str]] = {
    name: (function, rf"\operatorname{{{shown or name}}}\left(#\right)")
    for name, function, shown in (
        ("exp", np.exp, ""), ("ln", np.log, ""), ("log", np.log, "ln"), ("expm1", np.expm1, ""),
        ("log1p", np.log1p, ""), ("sin", np.sin, ""), ("cos", np.cos, ""), ("tan", np.tan, ""),
        ("sinh", np.sinh, ""), ("cosh", np.cosh, ""), ("tanh", np.tanh, ""),
        ("atan", np.arctan, "arctan"), ("arctan", np.arctan, ""), ("erf", special.erf, ""),
    )
}  # fmt: skip
_FUNCTIONS |= {
    "log10": (np.log10, r"\log_{10}\left(#\right)"),
    "log2": (np.log2, r"\log_{2}\left(#\right)"),
    "gamma": (special.gamma, r"\Gamma\left(#\right)"),
    "sqrt": (np.sqrt, r"\sqrt{#}"),
    "abs": (np.abs, r"\left|#\right|"),
    "min": (np.minimum, r"\min\left(#, #\right)"),
    "max": (np.maximum, r"\max\left(#, #\right)"),
    "pow": (np.power, r"\left(#\right)^{#}"),
}
_CONSTANTS = {"e": (np.e, "e"), "pi": (np.pi, r"\pi ")}
_VARIABLES = ("t", "x")
_NAMES = "|".join(sorted([*_FUNCTIONS, *_CONSTANTS, *_VARIABLES], key=len, reverse=True))
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_TOKEN = re.compile(rf"\s*({_NUMBER}|{_NAMES}|[-+*/^(),|])")
_LEFT_SIDE = re.compile(r"^\s*(?:[^\W\d]\w{0,11})\s*(?:\(\s*[tx]\s*\))?\s*=")
_SPELLINGS = str.maketrans(
    dict.fromkeys("×·⋅∗", "*")
    | dict.fromkeys("−–", "-")
    | dict.fromkeys("[{", "(")
    | dict.fromkeys("]}", ")")
    | {"÷": "/", "√": "sqrt ", "π": "pi"}
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_SUM, _PRODUCT, _POWER, _ATOM = range(4)


@dataclass(frozen=True)
class Expression:
    evaluate: Callable[[FloatArray], Any]
    latex: str
    binding: int = _ATOM

    def __call__(self, t: FloatArray) -> FloatArray:
        return np.broadcast_to(np.asarray(self.evaluate(t), dtype=float), t.shape)

    def within(self, binding: int) -> str:
        """The LaTeX, in brackets if it binds less tightly than its surroundings."""
        return self.latex if self.binding >= binding else rf"\left({self.latex}\right)"


def _apply(
    function: Callable[..., Any], parts: list[Expression], latex: str, binding: int
) -> Expression:
    def evaluate(t: FloatArray) -> Any:
        return function(*[part.evaluate(t) for part in parts])

    return Expression(evaluate, latex, binding)


def _tokens(text: str) -> list[str]:
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda raised: f"^({raised[0].translate(_RAISED)})", text)
    text = _LEFT_SIDE.sub("", text.lower()).translate(_SPELLINGS).replace("**", "^").strip()
    for word in re.findall(r"[^\W\d]\w*", re.sub(rf"(?<!\w){_NUMBER}", " ", text)):
        if not re.fullmatch(rf"(?:t|x|e|pi)?(?:{_NAMES})|(?:ln|sqrt|log)[0-9]+", word):
            raise InputError(
                f"The formula has the unknown name '{word[:30]}'. Use t or x for time, numbers for "
                f"parameters, e, pi, and the functions {', '.join(sorted(_FUNCTIONS))}."
            )
    tokens, place = [], 0
    while place < len(text):
        match = _TOKEN.match(text, place)
        if not match:
            raise InputError(
                f"The formula cannot be read from {text[place:].strip()[:12]!r} on. Use numbers, "
                "t, + - * / ^, brackets, and functions such as exp and ln."
            )
        tokens.append(match[1])
        place = match.end()
    return tokens


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        self.tokens, self.depth, self.in_bars = ["", *reversed(tokens)], 0, False

    @property
    def next(self) -> str:
        return self.tokens[-1]

    def take(self, *options: str) -> str:
        return self.tokens.pop() if self.next in options else ""

    def expect(self, token: str) -> None:
        if not self.take(token):
            raise self.surprise(f"'{token}'")

    def surprise(self, wanted: str) -> InputError:
        found = f"has '{self.next}'" if self.next else "ends"
        hint = " Write decimals with a point." if self.next == "," else ""
        return InputError(f"The formula {found} where it needs {wanted}.{hint}")

    def sum(self) -> Expression:
        left = self.product()
        while sign := self.take("+", "-"):
            right = self.product()
            latex = f"{left.latex} {sign} {right.within(_PRODUCT)}"
            left = _apply(np.add if sign == "+" else np.subtract, [left, right], latex, _SUM)
        return left

    def product(self) -> Expression:
        left, divided = self.signed(), False
        while True:
            sign = self.take("*", "/")
            if not sign:
                if not (
                    self.next[:1].isalpha()
                    or self.next == "("
                    or (self.next == "|" and not self.in_bars)
                ):
                    return left
                if divided:
                    raise InputError(
                        "A formula like 1/2t can mean (1/2)*t or 1/(2t). Add brackets."
                    )
            right, divided = self.signed(), sign == "/"
            if divided:
                left = _apply(
                    np.divide, [left, right], rf"\frac{{{left.latex}}}{{{right.latex}}}", _PRODUCT
                )
            else:
                shown = right.within(_PRODUCT)
                dot = (
                    r" \cdot "
                    if shown[0] in "0123456789.-" or shown.startswith(r"\frac")
                    else r"\, "
                )
                left = _apply(
                    np.multiply, [left, right], left.within(_PRODUCT) + dot + shown, _PRODUCT
                )

    def signed(self) -> Expression:
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise InputError(f"The formula is nested more than {MOST_DEPTH} deep. Simplify it.")
        if sign := self.take("+", "-"):
            result = self.signed()
            if sign == "-":
                result = _apply(np.negative, [result], f"-{result.within(_POWER)}", _PRODUCT)
        else:
            result = self.power()
        self.depth -= 1
        return result

    def power(self) -> Expression:
        base = self.atom()
        if not self.take("^"):
            return base
        bracketed, exponent = self.next == "(", self.signed()
        if self.next in _VARIABLES and not bracketed:
            raise InputError("A formula like e^-2t can mean e^(-2t) or e^(-2)*t. Add brackets.")
        return _apply(
            np.power, [base, exponent], f"{base.within(_ATOM)}^{{{exponent.latex}}}", _POWER
        )

    def atom(self) -> Expression:
        if self.take(*_VARIABLES):
            return Expression(lambda t: t, "t")
        if self.take("("):
            outer, self.in_bars = self.in_bars, False
            inner, self.in_bars = self.sum(), outer
            self.expect(")")
            return inner
        if self.take("|"):
            outer, self.in_bars = self.in_bars, True
            inner, self.in_bars = self.sum(), outer
            self.expect("|")
            return self.call("abs", [inner])
        if name := self.take(*_FUNCTIONS):
            return self.call(name, self.arguments(name))
        if name := self.take(*_CONSTANTS):
            value, latex = _CONSTANTS[name]
        elif re.fullmatch(_NUMBER, self.next):
            digits = self.tokens.pop()
            value, latex = float(digits), re.sub(r"e\+?(.*)", r" \\times 10^{\1}", digits)
        else:
            raise self.surprise("a number, t or a bracket")
        return Expression(
            lambda t: np.float64(value), latex, _PRODUCT if "times" in latex else _ATOM
        )

    def arguments(self, name: str) -> list[Expression]:
        count = _FUNCTIONS[name][1].count("#")
        if count == 1 and self.next != "(":
            argument = self.signed()
            if self.next in _VARIABLES:
                raise InputError(f"Put the argument of {name} in brackets, as in {name}(2t).")
            return [argument]
        self.expect("(")
        outer, self.in_bars = self.in_bars, False
        arguments = [self.sum()]
        while len(arguments) < count:
            self.expect(",")
            arguments.append(self.sum())
        self.in_bars = outer
        self.expect(")")
        return arguments

    @staticmethod
    def call(name: str, arguments: list[Expression]) -> Expression:
        function, latex = _FUNCTIONS[name]
        for argument in arguments:
            latex = latex.replace("#", argument.latex, 1)
        return _apply(function, arguments, latex, _POWER)


def parse(text: str) -> Expression:
    r"""A formula in t (or x), as a function with its LaTeX.

    >>> parse("h(t) = 3t^2 + 1/(1 + t)").latex
    '3\\, t^{2} + \\frac{1}{1 + t}'
    """
    if not isinstance(text, str) or not text.strip():
        raise InputError("The formula is empty. Type one in t, such as 0.2 + t^2.")
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"The formula is too long: the limit is {MOST_CHARACTERS} characters.")
    parser = _Parser(_tokens(text))
    expression = parser.sum()
    if parser.next:
        raise parser.surprise("an operator such as + or *")
    return expression
