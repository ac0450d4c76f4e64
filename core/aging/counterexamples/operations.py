"""The operations that make one lifetime out of others."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...checks import InputError, fraction, in_words
from ...models.combined import mixture, series
from ...models.lifetime import Lifetime, LifetimeLike, as_lifetime
from ...models.order_statistics import order_statistic
from ...models.records import record
from ...models.standby import standby
from ...models.structures import parse_structure
from ...models.system import system

OPERATIONS = (
    "series",
    "parallel",
    "k_of_n",
    "coherent",
    "standby",
    "mixture",
    "upper_record",
    "lower_record",
)
"""The operations that `find_counterexample` takes."""
_OF_TWO_PARTS = ("series", "parallel", "standby", "mixture")


def require_operation(name: object) -> None:
    if name not in OPERATIONS:
        raise InputError(
            f"There is no operation {name!r}. Choose {in_words(OPERATIONS, joined='or')}."
        )


@dataclass(frozen=True)
class Operation:
    """One of `OPERATIONS`, with its numbers. Call it on a list of parts to get their lifetime.

    Series, parallel, standby and mixture take two parts, which may differ. The others take one,
    and use independent copies of it.

    Attributes
    ----------
    name : str
    n, k : int
        For "k_of_n", the system stops at the k-th failure among n parts. For a record, it is the
        n-th k-record.
    share : float
        For a mixture, the share of the first part.
    structure : str
        For "coherent", the text of the structure.
    """

    name: str
    n: int = 2
    k: int = 1
    share: float = 0.5
    structure: str = "series(a, parallel(b, c))"

    def __post_init__(self) -> None:
        require_operation(self.name)
        fraction("share", self.share)

    @property
    def parts_needed(self) -> int:
        """How many different parts it takes."""
        return 2 if self.name in _OF_TWO_PARTS else 1

    def __call__(self, parts: Sequence[LifetimeLike]) -> Lifetime:
        if not isinstance(parts, Sequence) or len(parts) != self.parts_needed:
            raise InputError(f'"{self.name}" takes a list of {self.parts_needed} lifetimes.')
        part = as_lifetime(parts[0], "Each part")
        match self.name:
            case "series":
                return series(parts)
            case "parallel":
                return system("parallel(a, b)", {"a": part, "b": parts[1]})
            case "standby":
                return standby(parts)
            case "mixture":
                return mixture(parts, [self.share, 1 - self.share])
            case "k_of_n":
                return order_statistic(part, self.k, self.n)
            case "coherent":
                structure = parse_structure(self.structure)
                if structure.has_standby:
                    raise InputError("A coherent structure has no standby. Choose that operation.")
                return system(structure, dict.fromkeys(structure.names, part))
        return record(part, self.n, self.k, lower=self.name == "lower_record")
