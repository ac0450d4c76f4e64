"""The structure of a system: its text, its tree, and the decision diagram that makes it exact."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import comb
from typing import NamedTuple

import numpy as np

from ..caching import cached_property
from ..checks import CannotTell, FloatArray, InputError, IntArray

MOST_PARTS = 24
_MOST_CHARACTERS, _MOST_DEPTH, _MOST_NODES = 1000, 25, 20_000
_GATES = ("series", "parallel", "k_of_n", "standby")
_TOKEN = re.compile(r"[^\W\d]\w*|[0-9]+|\S")
FAILED, WORKING = 0, 1
"""The first two nodes of a diagram."""


class Gate(NamedTuple):
    """It works while at least `needed` of its members do. A member is a gate or a part's name."""

    needed: int
    members: tuple["Block", ...]


class Spares(NamedTuple):
    """Cold standby: each member starts new when the one before it has failed."""

    members: tuple["Block", ...]


Block = Gate | Spares | str


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.tokens = [*((m[0], m.start()) for m in _TOKEN.finditer(text)), ("", len(text))]

    @property
    def token(self) -> str:
        return self.tokens[self.at][0]

    def mistake(self, expected: str) -> InputError:
        place = self.tokens[self.at][1]
        before = " ".join(self.text[max(place - 24, 0) : place].split())
        where = f'At character {place + 1}, after "{before}",' if before else "At the start"
        found = f'has "{self.token[:24]}"' if self.token else "ends"
        return InputError(f"{where} the structure {found}, but needs {expected}.")

    def take(self, token: str, expected: str) -> None:
        if self.token != token:
            raise self.mistake(expected)
        self.at += 1

    def block(self, depth: int) -> Block:
        name = self.token
        if not name.isidentifier():
            raise self.mistake(
                "a part's name, which starts with a letter, or series, parallel, k_of_n or standby"
            )
        opens = self.tokens[self.at + 1][0] == "("
        if opens and name.lower() not in _GATES:
            raise self.mistake("series, parallel, k_of_n or standby before a bracket")
        if opens and depth == _MOST_DEPTH:
            raise self.mistake(f"a part, since brackets may be only {_MOST_DEPTH} deep")
        self.at += 1
        return self.gate(name.lower(), depth) if name.lower() in _GATES else name

    def gate(self, kind: str, depth: int) -> Gate | Spares:
        self.take("(", "an opening bracket")
        number = self.at
        if kind == "k_of_n":
            if not re.fullmatch("[0-9]{1,9}", self.token):
                raise self.mistake("the number of members that must work, as in k_of_n(2, a, b, c)")
            self.at += 1
            self.take(",", "a comma")
        members = [self.block(depth + 1)]
        while self.token == ",":
            self.at += 1
            members.append(self.block(depth + 1))
        self.take(")", "a comma or a closing bracket. A name holds only letters, digits and _")
        if kind == "standby":
            return Spares(tuple(members))
        if kind != "k_of_n":
            return Gate(len(members) if kind == "series" else 1, tuple(members))
        if not 1 <= (needed := int(self.tokens[number][0])) <= len(members):
            self.at = number
            raise self.mistake(f"a number from 1 to {len(members)}, which is how many it lists")
        return Gate(needed, tuple(members))


def names_in(block: Block) -> Iterator[str]:
    if isinstance(block, str):
        yield block
    else:
        for member in block.members:
            yield from names_in(member)


def _units(block: Block) -> Iterator[Spares | str]:
    if isinstance(block, Gate):
        for member in block.members:
            yield from _units(member)
    else:
        yield block


def _require_own_spares(root: Block) -> None:
    """Refuse a part that would have to wait in a standby while it works somewhere else."""
    owners = list(dict.fromkeys(_units(root)))
    members = [
        each for unit in owners for each in (unit.members if isinstance(unit, Spares) else [unit])
    ]
    names = [name for member in members for name in dict.fromkeys(names_in(member))]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(
            f'The part "{repeated[0]}" is in a standby and also stands elsewhere, but one part '
            "cannot both wait and work. Give each spare its own name, as in standby(a, b)."
        )
    for unit in owners:
        if isinstance(unit, Spares):
            for member in unit.members:
                _require_own_spares(member)


@dataclass(frozen=True, eq=False)
class Diagram:
    """A binary decision diagram. Each node asks about one part, and no path asks twice."""

    part: IntArray
    if_working: IntArray
    if_failed: IntArray
    layers: list[IntArray]
    """Of the nodes, so that each leads only to earlier layers. The last node is the root."""

    def branches(self, nodes: IntArray) -> tuple[IntArray, IntArray, IntArray]:
        """The part that each node asks about, and where it leads if that works and if not."""
        return self.part[nodes], self.if_working[nodes], self.if_failed[nodes]


class _Builder:
    """Shannon's expansion, on the part that stands most often in what is left of the structure."""

    def __init__(self, names: tuple[Spares | str, ...]) -> None:
        self.names = names
        self.nodes = [(0, FAILED, FAILED, 0), (0, WORKING, WORKING, 0)]
        self.found: dict[Block | bool, int] = {False: FAILED, True: WORKING}
        self.reduced: dict[tuple[Block, Spares | str, bool], Block | bool] = {}
        self.counted: dict[Block, tuple[Spares | str, ...]] = {}

    def parts(self, block: Block) -> tuple[Spares | str, ...]:
        if block not in self.counted:
            own = sum(map(self.parts, block.members), ()) if isinstance(block, Gate) else (block,)
            self.counted[block] = own
        return self.counted[block]

    def given(self, block: Block, name: Spares | str, works: bool) -> Block | bool:
        if not isinstance(block, Gate):
            return works if block == name else block
        if name not in self.parts(block):
            return block
        if (key := (block, name, works)) not in self.reduced:
            members = [self.given(member, name, works) for member in block.members]
            rest = tuple(each for each in members if not isinstance(each, bool))
            needed = block.needed - members.count(True)
            if needed == 1 or needed == len(rest):  # There a member counts once, however often.
                once = tuple(dict.fromkeys(rest))
                rest, needed = once, 1 if needed == 1 else len(once)
            decided = not 0 < needed <= len(rest)
            single = rest[0] if len(rest) == 1 else Gate(needed, rest)
            self.reduced[key] = needed <= 0 if decided else single
        return self.reduced[key]

    def node(self, block: Block | bool) -> int:
        if block not in self.found:
            assert not isinstance(block, bool)
            if len(self.found) > _MOST_NODES:
                raise InputError(
                    "This structure's repeated parts are too entangled to work out exactly. Write "
                    "it with fewer repeats, or split it into subsystems."
                )
            parts = self.parts(block)
            name = max(dict.fromkeys(parts), key=parts.count)
            up, down = (self.node(self.given(block, name, works)) for works in (True, False))
            if up != down:
                height = 1 + max(self.nodes[up][3], self.nodes[down][3])
                self.nodes.append((self.names.index(name), up, down, height))
            self.found[block] = len(self.nodes) - 1 if up != down else up
        return self.found[block]


@dataclass(frozen=True, repr=False)
class Structure:
    """How a system's parts are connected.

    Attributes
    ----------
    root : Gate, Spares or str
        A part's name; a gate, which works while `.needed` of its `.members` do; or a standby,
        whose `.members` work one after another.
    names : tuple of str
        Of the parts, each once.
    """

    root: Block
    names: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Structure of {len(self.names)} parts>"

    @cached_property
    def units(self) -> tuple[Spares | str, ...]:
        """What fails on its own: each standby as a whole, and each part outside one."""
        return tuple(dict.fromkeys(_units(self.root)))

    @property
    def has_standby(self) -> bool:
        """Whether any of its parts is a cold spare."""
        return any(isinstance(unit, Spares) for unit in self.units)

    @cached_property
    def diagram(self) -> Diagram:
        builder = _Builder(self.units)
        root = builder.node(self.root)
        part, up, down, height = np.array(builder.nodes[: root + 1], dtype=np.intp).T
        return Diagram(
            part, up, down, [np.flatnonzero(height == h) for h in range(1, height.max() + 1)]
        )

    @cached_property
    def signature(self) -> FloatArray:
        """The chance that the i-th failure ends a system of like parts (Samaniego, 1985)."""
        if self.has_standby:
            raise CannotTell("A system with a standby has no signature, since a spare starts late.")
        diagram, n = self.diagram, len(self.names)
        # The reliability as a polynomial in that of one part, whose coefficients are whole.
        powers = np.zeros((diagram.part.size, n + 1), np.int64)
        powers[WORKING, 0] = 1
        for nodes in diagram.layers:
            up, down = powers[diagram.if_working[nodes]], powers[diagram.if_failed[nodes]]
            powers[nodes] = down + np.roll(up - down, 1, axis=1)
        working = [
            Fraction(sum(int(powers[-1, j]) * comb(n - j, k - j) for j in range(k + 1)), comb(n, k))
            for k in range(n, -1, -1)
        ]
        return np.array([float(a - b) for a, b in pairwise(working)])

    @property
    def idle(self) -> list[str]:
        """The parts that never matter."""
        unused = [unit for at, unit in enumerate(self.units) if at not in self.diagram.part[2:]]
        return [name for unit in unused for name in dict.fromkeys(names_in(unit))]

    def life(self, lives: dict[str, float], block: Block | None = None) -> float:
        """When the system fails, given when each part does."""
        block = self.root if block is None else block
        if isinstance(block, str):
            return lives[block]
        of_members = [self.life(lives, member) for member in block.members]
        return sum(of_members) if isinstance(block, Spares) else sorted(of_members)[-block.needed]


def structure_of(root: Block) -> Structure:
    return Structure(root, tuple(dict.fromkeys(names_in(root))))


def parse_structure(text: str) -> Structure:
    """Read a structure such as "series(pump, k_of_n(2, a, b, c))". The text is never run.

    Parameters
    ----------
    text : str
        Made of series(...), parallel(...), k_of_n(k, ...), standby(...) and up to 24 names of
        parts.

    Returns
    -------
    Structure
        With `.names` and `.signature`.

    Examples
    --------
    >>> parse_structure("series(a, parallel(b, c))").signature.round(3)
    array([0.333, 0.667, 0.   ])
    """
    if not isinstance(text, str) or len(text) > _MOST_CHARACTERS:
        raise InputError(
            f"The structure must be a text of up to {_MOST_CHARACTERS:,} characters, such as "
            '"series(a, parallel(b, c))".'
        )
    parser = _Parser(text)
    root = parser.block(0)
    parser.take("", "to end there")
    _require_own_spares(root)
    structure = structure_of(root)
    if len(structure.names) > MOST_PARTS:
        raise InputError(
            f"The structure has {len(structure.names)} parts, and the limit is {MOST_PARTS}. A "
            "system is a lifetime, so make one of a subsystem, and use that as a part."
        )
    return structure
