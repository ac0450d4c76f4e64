"""Three or more groups, and the one ranking of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ..checks import CannotTell
from ..inference.factors.adjusted_ranking import AdjustedRanking, rank_adjusted
from ..inference.groups.many_groups import GroupRanking, rank_groups
from ..wording.text import message
from .both_ways import BothWays, both_ways
from .data_subject import groups_of
from .loaded import LoadedData
from .pair import model_options
from .subject import Subject


@dataclass(frozen=True)
class Standings:
    """Which of many groups lasts longest. The finding and the view both say this."""

    loaded: LoadedData
    observed: GroupRanking
    adjusted: AdjustedRanking | None = None
    """With the other factors held fixed, if there are any."""
    refusal: str = ""
    """Why they could not be held fixed."""

    @property
    def deciding(self) -> AdjustedRanking | None:
        """The adjusted ranking, if some factor matters or differs between the groups."""
        found = self.adjusted
        if found and (found.unbalanced or found.matter) and not self.observed.confounded:
            return found
        return None

    @property
    def differ(self) -> bool:
        return (self.deciding or self.observed).differ

    @property
    def order(self) -> list[str]:
        """The groups' names, the best first."""
        found = self.deciding
        names = list(map(self.loaded.named, found.order) if found else self.observed.means)
        return names[::-1] if self.loaded.words.sooner_is_better else names

    @property
    def wins(self) -> list[tuple[str, str]]:
        """Each pair that clearly differs, the better first."""
        pairs = [(gap.longer, gap.shorter) for gap in self.observed.gaps if gap.real]
        if found := self.deciding:
            name = self.loaded.named
            pairs = [(name(a), name(b)) for a in found.order for b in found.outlasts(a)]
        return [(b, a) for a, b in pairs] if self.loaded.words.sooner_is_better else pairs

    @property
    def claim(self) -> str | None:
        return self.order[0] if self.differ else None


def clear_wins(found: BothWays[Standings]) -> list[tuple[str, str]]:
    """Return the wins that hold both ways."""
    held = set(found.held.wins)
    return [pair for pair in found.without.wins if pair in held]


def standings_of(subject: Subject, factors: Sequence[str] | None = None) -> BothWays[Standings]:
    """Rank the groups, allowing for the named factors or else for all that can be used."""
    assert subject.loaded is not None
    return both_ways(partial(_standings_with, subject), factors, subject.loaded.reading.unconfirmed)


def _standings_with(subject: Subject, factors: Sequence[str] | None) -> Standings:
    observed, loaded = ranking_of(subject), subject.loaded
    assert loaded is not None
    if loaded.design is None or not (loaded.other_factors or loaded.stresses):
        return Standings(loaded, observed)
    if factors is not None:
        factors = [name for name in factors if name != loaded.design]
        if not factors:
            return Standings(loaded, observed)
    try:
        options = model_options(loaded, subject.level)
        found = subject.remember(rank_adjusted, loaded.everyone, loaded.design, factors, **options)
    except CannotTell as error:
        return Standings(loaded, observed, refusal=message(error))
    return Standings(loaded, observed, found)


def ranking_of(subject: Subject) -> GroupRanking:
    """Rank all the groups of a subject's data set."""
    each_way = zip(*(group.roundings for group in groups_of(subject)), strict=True)
    return subject.agreed(
        subject.remember(rank_groups, {g.label: g.sample for g in groups}, level=subject.level)
        for groups in each_way
    )
