"""The text of a formula as numbers, signs, functions, its variable and its parameters."""

import re
import unicodedata
from collections.abc import Sequence

from ..checks import InputError
from .operations import FUNCTIONS

MOST_PARAMETERS = 6
CONSTANTS = ("e", "pi")
PARAMETER = "$"
"""It stands before the name of each parameter among the tokens."""
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
GREEK = (
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "rho",
    "sigma",
    "tau",
    "phi",
    "chi",
    "psi",
    "omega",
)
_TOKEN = re.compile(rf"\s*(?:({NUMBER}|[-+*/^(),|])|([^\W\d]\w*))")
_SPELLINGS = str.maketrans(
    dict.fromkeys("×·⋅∗", "*")
    | dict.fromkeys("−–", "-")
    | dict.fromkeys("[{", "(")
    | dict.fromkeys("]}", ")")
    | {"÷": "/", "√": " sqrt ", "π": " pi ", "Γ": " gamma", "Φ": " Phi"}
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_BY_LOWER_CASE = {name.lower(): name for name in FUNCTIONS}


def tokens_of(text: str, variables: Sequence[str], *, with_parameters: bool) -> list[str]:
    """Split a formula. Each of `variables` comes out as "t"."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda raised: f"^({raised[0].translate(_RAISED)})", text)
    text = unicodedata.normalize("NFKC", text).translate(_SPELLINGS).replace("**", "^")
    # A space ends an exponent of one word, as in a^k t.
    text = re.sub(r"\^\s*(\w+)\s+(?=[^\W\d])", _end_exponent, text)
    text = re.sub(r"[α-ω](?:_?[0-9]+)?", r" \g<0> ", text).strip()
    tokens, place = [], 0
    while place < len(text):
        match = _TOKEN.match(text, place)
        if not match:
            raise InputError(
                f"The formula cannot be read from {text[place:].strip()[:12]!r} on. Use numbers, "
                f"{variables[0]}, + - * / ^, brackets, and functions such as exp and ln."
            )
        place = match.end()
        if match[1]:
            tokens.append(match[1].lower())
        elif known := _known(match[2], text[place:].lstrip(), variables, with_parameters):
            tokens += known
        elif with_parameters:
            tokens += _parameter(match[2], text[place:].lstrip(), variables)
        else:
            raise InputError(
                f"The formula has the unknown name '{match[2][:30]}'. Use "
                f"{' or '.join(variables)}, numbers, e, pi, and the functions "
                f"{', '.join(sorted(FUNCTIONS))}. For named parameters, use family_from_formula."
            )
    _check_parameters(tokens)
    return tokens


def _end_exponent(match: re.Match[str]) -> str:
    return match[0] if match[1].lower() in _BY_LOWER_CASE else f"^{match[1]}*"


def _known(word: str, rest: str, variables: Sequence[str], with_parameters: bool) -> list[str]:
    """Return the tokens of a word that is no parameter, such as "exp", or "texp" for t exp."""
    lower = word.lower()
    if word == "phi" or (lower in ("beta", "phi") and not rest.startswith("(")):
        return []
    if lower == "beta" and "," not in re.sub(r"\([^()]*\)", "", rest[1:]).partition(")")[0]:
        return []
    if lower == "gamma" and with_parameters and not rest.startswith("("):
        return []
    simple = {**dict.fromkeys(variables, "t"), **{name: name for name in CONSTANTS}}
    names = simple | _BY_LOWER_CASE
    if lower in names:
        return [names[lower]]
    for start, token in simple.items():
        if lower.startswith(start) and lower[len(start) :] in names:
            return [token, names[lower[len(start) :]]]
    joined = re.fullmatch("(ln|sqrt|log)([0-9]+)", lower)
    return list(joined.groups()) if joined else []


def _parameter(word: str, rest: str, variables: Sequence[str]) -> list[str]:
    """Return a parameter's token. A letter just before the variable, as in "bt", is a factor."""
    start = word[:-1]
    if word[-1] == variables[0] and word not in GREEK and (len(start) == 1 or start in GREEK):
        return [PARAMETER + start, "t"]
    if word.lower() in ("t", "x"):
        raise InputError(f"A quantile function is a function of {variables[0]}, not of {word}.")
    if rest.startswith("(") and len(word) > 2 and word.lower() not in (*GREEK, "lam"):
        raise InputError(
            f"The formula has the unknown function '{word[:30]}'. The functions are "
            f"{', '.join(sorted(FUNCTIONS))}. If it is a parameter, put * before the bracket."
        )
    if word.startswith("_") or len(word) > 20 or not word.isidentifier():
        raise InputError(
            f"A parameter cannot be called '{word[:30]}'. Start with a letter, and use at most 20."
        )
    return [PARAMETER + word]


def _check_parameters(tokens: list[str]) -> None:
    names = list(dict.fromkeys(token[1:] for token in tokens if token.startswith(PARAMETER)))
    for name in names:
        others = "|".join([*(each for each in names if each != name), "t", *FUNCTIONS])
        if name not in GREEK and re.fullmatch(
            f"(?:{others}){{2,}}|\\w(?:exp|ln|log|sqrt|\\w[tx])", name
        ):
            raise InputError(
                f"'{name}' could be one parameter or a product. Put * between the factors, or give "
                "the parameter another name."
            )
    if len(names) > MOST_PARAMETERS:
        raise InputError(
            f"The formula has {len(names)} parameters ({', '.join(names)}), and the limit is "
            f"{MOST_PARAMETERS}. Write a number for some of them."
        )


def latex_of(name: str) -> str:
    r"""Return a parameter's name as LaTeX.

    >>> latex_of("lambda_2"), latex_of("scale")
    ('\\lambda _{2}', '\\mathit{scale}')
    """
    stem, index = name, ""
    if match := re.fullmatch(r"(\D+?)_?([0-9]+)", name):
        stem, index = match[1], f"_{{{match[2]}}}"
    if stem in GREEK:
        return f"\\{stem} {index}"
    if len(stem) > 1:
        stem = r"\mathit{" + stem.replace("_", r"\_") + "}"
    return stem + index
