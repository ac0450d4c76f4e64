"""What a sample says, taken together, about how it ages and which classes it is in.

Everything rests on one chance of error, 1 - level. Nothing is found unless a constant hazard is
first rejected, by tests that share that chance. A wider class is contradicted only if the narrower
ones inside it are, so the statuses agree with the inclusions and with the headline.
"""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy import special

from ...aging.means import MEANS
from ...caching import cached_property
from ...checks import CannotTell, FloatArray, InputError, fraction, random_generator
from ...estimation.batches import batch_scatter, with_batches_aligned
from ...estimation.limits import normal_quantile
from ...estimation.significance import Significance
from ...models.weights import WeightLike, as_weight
from ...samples.sample import Sample, require_sample
from ..rounding import agreed, as_recorded
from .aging_size import AgeRatio, hazard_changes, ratio_change, weibull_change
from .aging_tests import ALTERNATIVES, AgingTests
from .contrasts import CurveContrasts, Stretch, clear_directions

SUPPORTED, CONTRADICTED, CANNOT_TELL = "supported", "contradicted", "the data cannot tell"
# The shares of the chance of rejecting a constant hazard: for a trend, a bend and a turn.
_TREND_SHARE, _BEND_SHARE, _TURN_SHARE = 0.85, 0.1, 0.05
# Once it is rejected, a curve's direction may come from its test or from a clear move of the draws.
# A bend is found by either, so its test gets only this share of the chance.
_BEND_ALONE = 0.8
_POWER = 0.8
# For each curve, the class in which it rises and the one in which it falls.
CLASSES = {
    "hazard": ("IFR", "DFR"),
    "average": ("IFRA", "DFRA"),
    "intensity": ("IAI", "DAI"),
    "elasticity": ("IFRR", "DFRR"),
    "used against new": ("NBU", "NWU"),
    "residual life": ("DMRL", "IMRL"),
    "arithmetic": ("Iw-AFR", "Dw-AFR"),
    "geometric": ("Iw-GFR", "Dw-GFR"),
    "harmonic": ("Iw-HFR", "Dw-HFR"),
}
_CURVES = {name: curve for curve, names in CLASSES.items() for name in names}
_BRIEF = ("hazard", "average", "intensity", "elasticity")
_TURNS = ("bathtub", "hump")
_BOTH = frozenset({1, -1})
Directions = frozenset[int]


@dataclass(frozen=True, eq=False, repr=False)
class AgingEvidence:
    """What a sample says about how it ages.

    Supported means evidence of the class's trend and none against it, which is not proof that
    it holds at every age. Contradicted means a clear move the other way.

    Attributes
    ----------
    trend, relative : str or None
        The headline on the hazard, and on relative aging. None if the data cannot tell.
    tests, skipped : dict
        By alternative, its test, or why there is none.
    changes, ratio_change : AgeRatio
        The sizes: of the hazard's changes, and of the failure rate ratio's.
    failures_to_settle : int or None
        Roughly how many would decide an open trend.
    level : float
    """

    tests: dict[str, Significance]
    skipped: dict[str, str]
    """The tests that the sample is too small for, each with the reason."""
    trend: str | None
    """bathtub, hump, IFR or DFR, if one is found. A turn comes before an overall trend."""
    relative: str | None
    """IFRR or DFRR, if one is found."""
    _directions: dict[str, Directions]
    _stretches: dict[str, list[Stretch]]
    changes: list[AgeRatio] = field(default_factory=list)
    """The size: the late hazard over the early one, or with a turn, up to it and on from it. Each
    names its two ages. It is empty if the data give none."""
    ratio_change: AgeRatio | None = None
    """The same for the failure rate ratio h(t) / h(t/2)."""
    failures_to_settle: int | None = None
    """Without a finding: about how many failures would show a trend as strong as this one."""
    level: float = 0.95
    pooled_trend: str | None = None
    """A trend that the pooled lives show, but that unlike batches can explain."""

    def __repr__(self) -> str:
        return f"<AgingEvidence: trend {self.trend}, relative {self.relative}>"

    def to_frame(self) -> pd.DataFrame:
        """A row for each class."""
        names = [name for name, curve in _CURVES.items() if curve in self._directions]
        names += _TURNS
        return pd.DataFrame({"status": map(self.status, names)}, index=names)

    def agreed_with(self, others: Iterable["AgingEvidence"]) -> "AgingEvidence":
        """Only what also holds in the others, such as other readings of the same records."""
        every = [self, *others]
        directions = {
            c: frozenset.intersection(*(e._directions[c] for e in every)) for c in self._directions
        }
        trend = _the_same(each.trend for each in every)
        if trend is None and len(directions["hazard"]) == 1:
            trend = "IFR" if 1 in directions["hazard"] else "DFR"
        if trend is None:
            directions |= dict.fromkeys(
                directions.keys() - {"elasticity", "intensity"}, frozenset()
            )
        tests = {
            name: agreed(each.tests[name] for each in every)
            for name in self.tests
            if all(name in each.tests for each in every)
        }
        skipped = {name: reason for each in every for name, reason in each.skipped.items()}
        stretches = {
            curve: [each for each in found if each.direction * _flip(curve) in directions[curve]]
            for curve, found in self._stretches.items()
        }
        relative = _the_same(each.relative for each in every)
        # Sizes can be set side by side only where they are of the same kind.
        alike = [each for each in every if (each.trend in _TURNS) == (trend in _TURNS)]
        changes = [
            agreed(kind)
            for kind in zip(*(each.changes for each in alike if each.changes), strict=True)
        ]
        bends = [each.ratio_change for each in every if each.ratio_change]
        return AgingEvidence(
            tests,
            skipped,
            trend,
            relative,
            directions,
            stretches,
            changes,
            agreed(bends) if bends else None,
            None if any(each.trend for each in every) else self.failures_to_settle,
            self.level,
            self.pooled_trend,
        )

    @property
    def ends_rising(self) -> bool:
        """Whether it wears out, at least in the end."""
        return self.trend in ("IFR", "bathtub")

    def _curve_of(self, name: str) -> str:
        if _CURVES.get(name) not in self._directions:
            known = (each for each, curve in _CURVES.items() if curve in self._directions)
            raise InputError(f"There is no class {name!r} here. Choose one of {', '.join(known)}.")
        return _CURVES[name]

    def status(self, name: str) -> str:
        """For any class that `to_frame` lists, "bathtub" and "hump" among them."""
        if name in _TURNS:
            if self.trend not in _TURNS:
                return CANNOT_TELL
            return SUPPORTED if self.trend == name else CONTRADICTED
        curve = self._curve_of(name)
        own, found = 1 if name == CLASSES[curve][0] else -1, self._directions[curve]
        if -own in found:
            return CONTRADICTED
        if curve in ("elasticity", "intensity"):
            return SUPPORTED if own in found and self.relative else CANNOT_TELL
        # Once the hazard turns, a curve seen to move one way may well go the other way later.
        return SUPPORTED if own in found and self.trend in ("IFR", "DFR") else CANNOT_TELL

    def stretches(self, name: str) -> list[Stretch]:
        """The ages over which a class's curve clearly rises or falls.

        A test can find a trend that no single stretch shows.
        """
        return self._stretches.get(self._curve_of(name), [])

    def pvalue(self, name: str) -> float:
        """Of one of the six tests, allowing for its opposite and for the other tests."""
        return max(min(2 * self.tests[name].pvalue, 1.0), self.constant_pvalue)

    @property
    def constant_pvalue(self) -> float:
        """Against a constant hazard, by all the tests together."""
        return _constant_pvalue(self.tests)


def _the_same(findings: Iterable[str | None]) -> str | None:
    first, *rest = findings
    return first if all(each == first for each in rest) else None


def _flip(curve: str) -> int:
    """Aging makes the residual life fall, and every other curve rise."""
    return -1 if curve == "residual life" else 1


def _constant_pvalue(tests: dict[str, Significance]) -> float:
    def least(*names: str) -> float:
        return min((tests[name].pvalue for name in names if name in tests), default=1.0)

    # A turn needs a trend on either side of it, and under a constant hazard those are independent.
    return min(
        1.0,
        2 * least("IFR", "DFR") / _TREND_SHARE,
        2 * least("IFRR", "DFRR") / _BEND_SHARE,
        2 * least("bathtub", "hump") ** 2 / _TURN_SHARE,
    )


def aging_evidence(
    sample: Sample,
    weight: WeightLike = None,
    *,
    level: float = 0.95,
    seed: int = 0,
    brief: bool = False,
) -> AgingEvidence:
    """The headline on aging, and a status for every class. The weight affects only its own six.

    `brief` stops at IFR, IFRA, IAI, IFRR and their opposites, in a quarter of the time. If most
    failures tie on a grid, as whole cycles do, a finding must hold however they were rounded. If
    the sample has batches that may differ, anything but a plain rise must also hold within them.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    weight : callable, optional
        A positive function of age. The default is constant.
    level : float
        A finding needs a p-value under 1 - level.
    seed : int
        Of the random draws.
    brief : bool
        Whether to stop at the first eight classes.

    Returns
    -------
    AgingEvidence

    Examples
    --------
    >>> from ...reading.preloaded import load_dataset
    >>> evidence = aging_evidence(load_dataset("aarset").pooled())
    >>> evidence.trend, evidence.status("IFR")
    ('bathtub', 'contradicted')
    """
    level, readings = fraction("level", level), as_recorded(require_sample(sample))
    pooled = agreed(_evidence(each, weight, level, seed, brief) for each in readings)
    plain = pooled.trend in (None, "IFR") and pooled.relative is None
    if plain or not (sample.batch_rows and batch_scatter(sample).may_differ):
        return pooled
    within = [
        _evidence(with_batches_aligned(each), weight, level, seed, brief) for each in readings
    ]
    found = pooled.agreed_with(within)
    if found.trend == pooled.trend:
        # The ages of the aligned lives are not the sample's, so the sizes stay the pooled ones.
        return replace(found, changes=pooled.changes)
    return replace(found, changes=[], ratio_change=None, pooled_trend=pooled.trend)


def _evidence(
    sample: Sample, weight: WeightLike, level: float, seed: int, brief: bool
) -> AgingEvidence:
    tests, skipped, runner = {}, {}, AgingTests(sample, seed)
    for name in ALTERNATIVES:
        try:
            tests[name] = runner.run(name)
        except CannotTell as error:
            skipped[name] = str(error)
    if weight is not None:
        weight = as_weight(weight, sample.last_time or 1.0)
        weight(np.linspace(*sample.informed_range, 50)[1:])
    finder = _Finder(sample, tests, weight, level, seed, brief)
    directions = finder.directions()
    trend, found = finder.trend(directions["hazard"]), directions["elasticity"]
    # Through a turn the elasticity changes its sign.
    directions["elasticity"] |= {"bathtub": {1}, "hump": {-1}}.get(trend or "", set())
    relative = None
    if len(directions["elasticity"]) == 1 and found:
        relative = "IFRR" if 1 in found else "DFRR"
    return AgingEvidence(
        tests,
        skipped,
        trend,
        relative,
        directions,
        finder.stretches(directions),
        hazard_changes(sample, finder.moves, trend, level)
        if finder.moves
        else weibull_change(sample, level),
        ratio_change(finder.moves, level) if finder.moves else None,
        None if trend or relative else _to_settle(tests, sample.failures, level),
        level,
    )


def _to_settle(tests: dict[str, Significance], failures: int, level: float) -> int | None:
    """If a trend is the strongest hint. Its statistic grows as the square root of the failures."""
    trends = {name: test for name, test in tests.items() if name in CLASSES["hazard"]}
    if not trends or _constant_pvalue(tests) < _constant_pvalue(trends):
        return None
    if abs((trend := trends["IFR"]).statistic) < 1e-3:
        return None
    wanted = normal_quantile(1 - _TREND_SHARE * (1 - level)) + special.ndtri(_POWER)
    needed = int(np.ceil(failures * (wanted / trend.statistic) ** 2))
    return needed if needed > failures else None


@dataclass
class _Finder:
    """The directions in which each curve is found to move."""

    sample: Sample
    tests: dict[str, Significance]
    weight: WeightLike
    level: float
    seed: int
    brief: bool

    @cached_property
    def moves(self) -> CurveContrasts | None:
        """Not from fewer failures than the test for a turn needs: the prior would be speaking."""
        try:
            enough = "bathtub" in self.tests
            return CurveContrasts(self.sample, random_generator(self.seed)) if enough else None
        except CannotTell:
            return None

    @cached_property
    def signs(self) -> dict[str, FloatArray]:
        """Each curve's clear moves, pair by pair."""
        if not (moves := self.moves):
            return {}
        families = [
            {"hazard": moves.hazard(), "average": moves.average()},
            {"elasticity": moves.elasticity(), "intensity": moves.intensity()},
        ]
        if not self.brief:
            families += [
                dict(zip(MEANS, moves.means(self.weight), strict=True)),
                {"used against new": moves.used_against_new()},
                {"residual life": moves.residual_life()},
            ]
        signs: dict[str, FloatArray] = {}
        for family in families:
            signs |= zip(family, clear_directions(list(family.values()), self.level), strict=True)
        if self.weight is None and not self.brief:
            signs["arithmetic"] = signs["average"]
        return signs

    def _seen(self, *curves: str) -> Directions:
        signs = [self.signs[curve] for curve in curves if curve in self.signs]
        return frozenset(side for side in _BOTH if any((each == side).any() for each in signs))

    def _found(self, name: str, share: float = 1) -> bool:
        return name in self.tests and 2 * self.tests[name].pvalue <= share * (1 - self.level)

    def _tested(self, rising: str, falling: str, share: float = 1) -> Directions:
        sides = ((1, rising), (-1, falling))
        return frozenset(side for side, name in sides if self._found(name, share))

    def _inside(self, narrower: Directions, curve: str) -> Directions:
        """A curve follows the one that defines its narrower classes, unless that goes both ways."""
        return self._seen(curve) if narrower == _BOTH else narrower

    def directions(self) -> dict[str, Directions]:
        if _constant_pvalue(self.tests) > 1 - self.level:
            return dict.fromkeys(_BRIEF if self.brief else CLASSES, frozenset())
        hazard = self._tested("IFR", "DFR") | self._seen("hazard", "average")
        if self._found("bathtub") or self._found("hump"):
            hazard = _BOTH
        elasticity = self._tested("IFRR", "DFRR", _BEND_ALONE) | self._seen(
            "elasticity", "intensity"
        )
        found = {"hazard": hazard, "elasticity": elasticity}
        found["intensity"] = self._inside(elasticity, "intensity")
        found["average"] = self._inside(hazard, "average")
        if self.brief:
            return found
        for curve in ("residual life", "arithmetic"):
            found[curve] = self._inside(hazard, curve)
        found["used against new"] = self._inside(found["average"], "used against new")
        # Theorems 4.3 and 4.4: a rise passes on from mean to mean, and a fall needs the one before.
        for before, curve in itertools.pairwise(MEANS):
            own = self._inside(hazard, curve)
            found[curve] = ((found[before] | own) & {1}) | (found[before] & own & {-1})
        return found

    def trend(self, hazard: Directions) -> str | None:
        if hazard != _BOTH:
            return "IFR" if 1 in hazard else "DFR" if hazard else None
        if turns := [name for name in _TURNS if self._found(name)]:
            return min(turns, key=lambda name: self.tests[name].pvalue)
        # A direction that only the overall test found counts as lying at the middle failure.
        assert self.moves is not None
        ages = dict.fromkeys(_BOTH, float(np.median(self.moves.ages)))
        for curve in ("average", "hazard"):
            for each in reversed(self.moves.stretches(self.signs[curve])):
                ages[each.direction] = np.sqrt(each.start * each.end)
        if ages[-1] >= ages[1]:
            return "hump"
        return "IFR" if self._found("IFR") and self._failures_start_late() else "bathtub"

    def _failures_start_late(self) -> bool:
        """Whether most of the time on test came before any failure, so that no fall is early."""
        sample, first = self.sample, self.sample.informed_range[0]
        before = np.maximum(np.minimum(sample.time, first) - sample.entry, 0)
        return bool(2 * (sample.count @ before) > sample.count @ (sample.time - sample.entry))

    def stretches(self, directions: dict[str, Directions]) -> dict[str, list[Stretch]]:
        if not any(directions.values()) or self.moves is None:
            return {}
        found = {}
        for curve in self.signs.keys() - {"used against new"}:
            allowed = np.isin(self.signs[curve], list(directions[curve]))
            found[curve] = self.moves.stretches(_flip(curve) * self.signs[curve] * allowed)
        return found
