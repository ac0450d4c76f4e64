"""The operations that a typed formula may use, each with its derivative.

They work alike on ordinary, extended and logarithmic arrays.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..checks import InputError
from ..numerics.extended import choose
from . import distribution_functions as tails


@dataclass(frozen=True)
class Operation:
    function: Callable[..., Any]
    derivatives: tuple[Callable[..., Any], ...]
    """The derivative by each argument, as a function of all the arguments."""
    latex: str = ""
    """For a function that is typed by name: how it is shown, with # for each argument."""


def _named(
    name: str, function: Callable[[Any], Any], derivative: Callable[[Any], Any]
) -> Operation:
    return Operation(function, (derivative,), rf"\operatorname{{{name}}}\left(#\right)")


def _must_be_constant(*arguments: Any) -> Any:
    raise InputError(
        "The shapes in beta, betainc, gammainc and gammaincc cannot change with time. They come "
        "first, as in gammainc(k, t)."
    )


_POWER_DERIVATIVES = (
    lambda base, power: power * base ** (power - 1),
    lambda base, power: choose(np.sign(base) == 0, 0, base**power * np.log(base)),
)

FUNCTIONS: dict[str, Operation] = {
    "exp": _named("exp", np.exp, np.exp),
    "expm1": _named("expm1", np.expm1, np.exp),
    "ln": _named("ln", np.log, lambda x: 1 / x),
    "log1p": _named("log1p", np.log1p, lambda x: 1 / (1 + x)),
    "log10": Operation(np.log10, (lambda x: 1 / (x * np.log(10)),), r"\log_{10}\left(#\right)"),
    "log2": Operation(np.log2, (lambda x: 1 / (x * np.log(2)),), r"\log_{2}\left(#\right)"),
    "sin": _named("sin", np.sin, np.cos),
    "cos": _named("cos", np.cos, lambda x: -np.sin(x)),
    "tan": _named("tan", np.tan, lambda x: np.cos(x) ** -2),
    "sinh": _named("sinh", np.sinh, np.cosh),
    "cosh": _named("cosh", np.cosh, np.sinh),
    "tanh": _named("tanh", np.tanh, lambda x: np.cosh(x) ** -2),
    "arctan": _named("arctan", np.arctan, lambda x: 1 / (1 + x * x)),
    "erf": _named("erf", special.erf, lambda x: 2 / np.sqrt(np.pi) * np.exp(-x * x)),
    "gamma": Operation(
        special.gamma, (lambda x: special.gamma(x) * special.digamma(x),), r"\Gamma\left(#\right)"
    ),
    "erfc": _named(
        "erfc",
        lambda x: 2 * tails.normal(-np.sqrt(2) * x),
        lambda x: -2 / np.sqrt(np.pi) * np.exp(-x * x),
    ),
    "Phi": Operation(tails.normal, (tails.normal_density,), r"\Phi\left(#\right)"),
    "qnorm": Operation(
        tails.normal_quantile,
        (lambda u: 1 / tails.normal_density(tails.normal_quantile(u)),),
        r"\Phi^{-1}\left(#\right)",
    ),
    "gammainc": Operation(
        tails.lower_gamma, (_must_be_constant, tails.gamma_density), r"P\left(#, #\right)"
    ),
    "gammaincc": Operation(
        tails.upper_gamma,
        (_must_be_constant, lambda shape, x: -tails.gamma_density(shape, x)),
        r"\overline{P}\left(#, #\right)",
    ),
    "beta": Operation(tails.beta, (_must_be_constant,) * 2, r"B\left(#, #\right)"),
    "betainc": Operation(
        tails.lower_beta,
        (_must_be_constant, _must_be_constant, tails.beta_density),
        r"I\left(#, #, #\right)",
    ),
    "sqrt": Operation(np.sqrt, (lambda x: 0.5 / np.sqrt(x),), r"\sqrt{#}"),
    "abs": Operation(np.abs, (np.sign,), r"\left|#\right|"),
    "min": Operation(
        np.minimum,
        (lambda x, y: 1.0 - (y < x), lambda x, y: 1.0 * (y < x)),
        r"\min\left(#, #\right)",
    ),
    "max": Operation(
        np.maximum,
        (lambda x, y: 1.0 - (x < y), lambda x, y: 1.0 * (x < y)),
        r"\max\left(#, #\right)",
    ),
    "pow": Operation(np.power, _POWER_DERIVATIVES, r"\left(#\right)^{#}"),
}
FUNCTIONS |= {"log": FUNCTIONS["ln"], "atan": FUNCTIONS["arctan"], "pnorm": FUNCTIONS["Phi"]}

OPERATIONS: dict[str, Operation] = FUNCTIONS | {
    "+": Operation(np.add, (lambda x, y: 1.0, lambda x, y: 1.0)),
    "-": Operation(np.subtract, (lambda x, y: 1.0, lambda x, y: -1.0)),
    "*": Operation(np.multiply, (lambda x, y: y, lambda x, y: x)),
    "/": Operation(np.divide, (lambda x, y: 1 / y, lambda x, y: -x / y / y)),
    "negative": Operation(np.negative, (lambda x: -1.0,)),
}


def slope_of(operation: Operation, arguments: list[Any], slopes: list[Any]) -> Any:
    """Apply the chain rule. The slope of a constant is None."""
    total = None
    for derivative, slope in zip(operation.derivatives, slopes, strict=True):
        if slope is None:
            continue
        factor = derivative(*arguments)
        # What does not move has no effect, even through an infinite derivative.
        term = choose((np.sign(slope) == 0) | (np.sign(factor) == 0), 0, factor * slope)
        total = term if total is None else total + term
    return total
