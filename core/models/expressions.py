"""Typed formulas. The text is parsed against an allow-list, and never run as Python.

Every operation is one NumPy call on floats, and the text is short, so no formula runs long.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..checks import FloatArray, InputError
from .operations import FUNCTIONS, OPERATIONS, slope_of
from .tokens import NUMBER, PARAMETER, latex_of, tokens_of

MOST_CHARACTERS = 300
MOST_DEPTH = 25

_CONSTANTS = {"e": (np.e, "e"), "pi": (np.pi, r"\pi ")}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)


@dataclass(frozen=True)
class Expression:
    steps: tuple[Any, ...]
    """Numbers, "t", parameters and the names of operations, each after its arguments."""
    latex: str
    binding: int = _ATOM

    @property
    def parameters(self) -> list[str]:
        """Their names, in the order of the text."""
        named = (step for step in self.steps if isinstance(step, str))
        return list(dict.fromkeys(step[1:] for step in named if step.startswith(PARAMETER)))

    def with_values(self, values: Mapping[str, Any]) -> "Expression":
        """Return the formula with a number, or an array of them, for each parameter."""
        known = {PARAMETER + name: value for name, value in values.items()}
        return replace(self, steps=tuple(known.get(step, step) for step in self.steps))

    def __call__(self, t: FloatArray) -> FloatArray:
        return np.broadcast_to(np.asarray(self.value(t), dtype=float), t.shape)

    def value(self, t: Any) -> Any:
        """Evaluate at an ordinary or an extended array of times."""
        return self._evaluate(t, None)[0]

    def value_and_slope(self, t: Any) -> tuple[Any, Any]:
        """Evaluate the formula and its derivative."""
        value, slope = self._evaluate(t, np.float64(1))
        return value, np.float64(0) if slope is None else slope

    def _evaluate(self, t: Any, slope_of_t: Any) -> tuple[Any, Any]:
        stack: list[tuple[Any, Any]] = []
        for step in self.steps:
            if not isinstance(step, str):
                stack.append((np.float64(step) if isinstance(step, float | int) else step, None))
            elif step == "t":
                stack.append((t, slope_of_t))
            else:
                operation = OPERATIONS[step]
                taken = [stack.pop() for _ in operation.derivatives][::-1]
                values, slopes = [value for value, _ in taken], [slope for _, slope in taken]
                stack.append((operation.function(*values), slope_of(operation, values, slopes)))
        return stack.pop()

    def within(self, binding: int) -> str:
        """The LaTeX, in brackets if it binds less tightly than its surroundings."""
        return self.latex if self.binding >= binding else rf"\left({self.latex}\right)"


def _apply(operation: str, parts: list[Expression], latex: str, binding: int) -> Expression:
    return Expression((*(step for part in parts for step in part.steps), operation), latex, binding)


class _Parser:
    def __init__(self, tokens: list[str], variable: str) -> None:
        self.variable = variable
        self.tokens, self.depth, self.in_bars = ["", *reversed(tokens)], 0, False

    @property
    def next(self) -> str:
        return self.tokens[-1]

    @property
    def next_is_a_letter(self) -> bool:
        return self.next == "t" or self.next.startswith(PARAMETER)

    def take(self, *options: str) -> str:
        return self.tokens.pop() if self.next in options else ""

    def expect(self, token: str) -> None:
        if not self.take(token):
            raise self.surprise(f"'{token}'")

    def surprise(self, wanted: str) -> InputError:
        found = f"has '{self.next.lstrip(PARAMETER)}'" if self.next else "ends"
        hint = " Write decimals with a point." if self.next == "," else ""
        return InputError(f"The formula {found} where it needs {wanted}.{hint}")

    def sum(self) -> Expression:
        left = self.product()
        while sign := self.take("+", "-"):
            right = self.product()
            latex = f"{left.latex} {sign} {right.within(_PRODUCT)}"
            left = _apply(sign, [left, right], latex, _SUM)
        return left

    def product(self) -> Expression:
        left, divided = self.signed(), False
        while True:
            sign = self.take("*", "/")
            if not sign:
                if not (
                    self.next[:1].isalpha()
                    or self.next_is_a_letter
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
                    "/", [left, right], rf"\frac{{{left.latex}}}{{{right.latex}}}", _PRODUCT
                )
            else:
                shown = right.within(_PRODUCT)
                dot = (
                    r" \cdot "
                    if shown[0] in "0123456789.-" or shown.startswith(r"\frac")
                    else r"\, "
                )
                left = _apply("*", [left, right], left.within(_PRODUCT) + dot + shown, _PRODUCT)

    def signed(self) -> Expression:
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise InputError(f"The formula is nested more than {MOST_DEPTH} deep. Simplify it.")
        if sign := self.take("+", "-"):
            result = self.signed()
            if sign == "-":
                result = _apply("negative", [result], f"-{result.within(_POWER)}", _PRODUCT)
        else:
            result = self.power()
        self.depth -= 1
        return result

    def power(self) -> Expression:
        base = self.atom()
        if not self.take("^"):
            return base
        bracketed, exponent = self.next == "(", self.signed()
        if self.next_is_a_letter and not bracketed:
            raise InputError(
                "A formula like e^-2t can mean e^(-2t) or e^(-2)*t. Add brackets or a *."
            )
        return _apply("pow", [base, exponent], f"{base.within(_ATOM)}^{{{exponent.latex}}}", _POWER)

    def atom(self) -> Expression:
        if self.take("t"):
            return Expression(("t",), self.variable)
        if self.next.startswith(PARAMETER):
            token = self.tokens.pop()
            return Expression((token,), latex_of(token[1:]))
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
        if name := self.take(*FUNCTIONS):
            return self.call(name, self.arguments(name))
        if name := self.take(*_CONSTANTS):
            value, latex = _CONSTANTS[name]
        elif re.fullmatch(NUMBER, self.next):
            digits = self.tokens.pop()
            value, latex = float(digits), re.sub(r"e\+?(.*)", r" \\times 10^{\1}", digits)
        else:
            raise self.surprise(f"a number, {self.variable} or a bracket")
        return Expression((value,), latex, _PRODUCT if "times" in latex else _ATOM)

    def arguments(self, name: str) -> list[Expression]:
        count = FUNCTIONS[name].latex.count("#")
        if count == 1 and self.next != "(":
            argument = self.signed()
            if self.next_is_a_letter:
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
        latex = FUNCTIONS[name].latex
        for argument in arguments:
            latex = latex.replace("#", argument.latex, 1)
        return _apply(name, arguments, latex, _POWER)


def split_sides(text: str) -> tuple[str, str]:
    """Return the name on the left of a formula, which may be empty, and its right side.

    >>> split_sides("S(t) = exp(-t)")
    ('S', 'exp(-t)')
    """
    if not isinstance(text, str) or not text.strip():
        raise InputError("The formula is empty. Type one in t, such as 0.2 + t^2.")
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"The formula is too long: the limit is {MOST_CHARACTERS} characters.")
    left, _, right = text.rpartition("=")
    if "=" in left:
        raise InputError("The formula has more than one '='. Give one function of t.")
    return re.sub(r"\(\s*[txTX]\s*\)\s*$", "", left).strip(), right.strip()


def parse(
    text: str, variables: Sequence[str] = ("t", "x"), *, with_parameters: bool = False
) -> Expression:
    r"""Read the right side of a formula in t (or x), as a function with its LaTeX.

    >>> parse("3t^2 + 1/(1 + t)").latex
    '3\\, t^{2} + \\frac{1}{1 + t}'
    """
    parser = _Parser(
        tokens_of(text, variables, with_parameters=with_parameters),
        "t" if "t" in variables else "u",
    )
    expression = parser.sum()
    if parser.next:
        raise parser.surprise("an operator such as + or *")
    return expression
