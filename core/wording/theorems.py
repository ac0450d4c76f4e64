"""The theorems by which an operation keeps an aging class, and by which one class implies another.

A source of "this project" has its proof in the notes on the papers.
"""

_BARLOW = "Barlow and Proschan (1975)"
_ADDING = "The parts' hazards add, and so do their cumulative hazards"
_GROWING = (
    "The result's hazard is the part's times a factor that never falls with age "
    "(proved in this project)"
)
_LOG_CONVEX = "A sum of log-convex functions is log-convex (proved in this project)"
_COMPOSED = "The operation itself is IFR and DFRR (proved in this project)"
_SYSTEMS = ("series", "parallel", "k_of_n", "coherent")
_ROWS: list[tuple[tuple[str, ...], tuple[str, ...], str]] = [
    (("IFR", "DFR", "DFRA", "NWU"), ("series",), _ADDING),
    (("IFR",), ("k_of_n",), "Esary and Proschan (1963)"),
    (("IFR",), ("standby",), "Barlow, Marshall and Proschan (1963)"),
    (("DFR", "DFRA"), ("mixture",), _BARLOW),
    (("IFRA",), _SYSTEMS, "Birnbaum, Esary and Marshall (1966)"),
    (("IFRA",), ("standby",), "Block and Savits (1976)"),
    (("NBU",), (*_SYSTEMS, "standby"), _BARLOW),
    (
        ("IFR", "IFRA", "NBU"),
        ("upper_record",),
        "The record's cumulative hazard is a convex function of the part's, with the value 0 at 0",
    ),
    (("IAI", "IFRR"), ("series",), _LOG_CONVEX),
    (("DFRR",), ("k_of_n",), "Theorem 3.2 of Kayid and Alanazi"),
    (("DAI",), ("k_of_n", "upper_record"), _COMPOSED),
    (("DFRR",), ("upper_record",), _COMPOSED),
    (
        ("DAI",),
        ("parallel",),
        "The system's ln H is concave in those of its parts (proved in this project)",
    ),
    (("IMRL",), ("mixture",), "The area under survival is log-convex, and a sum of such is too"),
    (("NBUE",), ("standby",), "Marshall and Proschan (1972)"),
    (("DRHR",), ("parallel",), "The parts' reversed hazards add"),
    (
        ("DRHR",),
        ("standby",),
        "This mirrors the theorem for IFR of Barlow, Marshall and Proschan (1963)",
    ),
    (
        ("DRHR",),
        ("k_of_n", "lower_record"),
        "The result's reversed hazard is the part's times a factor that never rises with age",
    ),
    (("Iw-AFR", "Dw-AFR"), ("series",), "The parts' hazards add, and so do their arithmetic means"),
    (
        ("Dw-GFR", "Dw-HFR"),
        ("series",),
        "This mean of a sum is at least the sum of the means (proved in this project)",
    ),
    (("Iw-AFR", "Iw-GFR", "Iw-HFR"), ("k_of_n", "upper_record"), _GROWING),
]
KEPT = {
    (name, operation): reason
    for names, operations, reason in _ROWS
    for name in names
    for operation in operations
}
"""By class and operation, the theorem's source or its argument."""

IMPLIES = [
    ("IFR", "IFRA"),
    ("IFR", "DMRL"),
    ("IFRA", "NBU"),
    ("NBU", "NBUE"),
    ("DMRL", "NBUE"),
    ("DFR", "DFRA"),
    ("DFR", "IMRL"),
    ("DFRA", "NWU"),
    ("NWU", "NWUE"),
    ("IMRL", "NWUE"),
    ("DFR", "DRHR"),
    ("DRHR", "IMIT"),
    ("IFRR", "IAI"),
    ("DFRR", "DAI"),
    ("DAI", "DRHR"),
]
"""For lives that start at age 0."""
NEED_A_START_AT_ZERO = ("IFRR", "DFRR", "DAI")
"""The classes whose implications hold only for such lives."""


def chain_from(given: str, then: str) -> list[str]:
    """Return the classes that lead from one to another by `IMPLIES`, or nothing if none do."""
    if given == then:
        return [then]
    chains = [chain_from(middle, then) for first, middle in IMPLIES if first == given]
    return [given, *min(filter(None, chains), key=len)] if any(chains) else []


OPERATION_NAMES = {
    "series": "Series",
    "parallel": "Parallel",
    "k_of_n": "k out of n",
    "coherent": "Any system",
    "standby": "Standby",
    "mixture": "Mixture",
    "upper_record": "Upper record",
    "lower_record": "Lower record",
}
