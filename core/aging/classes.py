"""Aging classes, decided numerically for any lifetime. "Increasing" includes constant."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..checks import CannotTell, FloatArray
from ..models.grids import checking_grid, typical_time, viewing_range
from ..models.lifetime import SURVIVAL_UNDERFLOWS, Lifetime, LifetimeLike, working_at_start
from ..models.tabulated import TabulatedCopy
from ..models.weights import Weight, WeightLike, as_weight
from ..numerics.logs import quiet
from ..numerics.roots import turns_near
from ..numerics.trends import turning_points
from .functions import aging_intensity, mean_inactivity_time, mean_residual_life
from .means import log_means, log_weight_integral
from .profile import Trace, Witness, log_hazard_trace

_INTEGRAL_NOISE = 1e-8
SHAPES = {(0, 0): "constant", (1, 0): "increasing", (-1, 0): "decreasing"}
SHAPES |= {(-1, 1): "bathtub", (1, 1): "hump"}
"""By the hazard's first direction, and the number of its turns."""
BRIEF_CLASSES = ("IFR", "DFR", "IFRA", "DFRA", "IAI", "DAI", "IFRR", "DFRR")
_OF_RESIDUAL_LIFE = ("DMRL", "IMRL", "NBUE", "NWUE")
PLAIN_CLASSES = (*BRIEF_CLASSES, "NBU", "NWU", *_OF_RESIDUAL_LIFE, "DRHR", "IMIT")
WEIGHTED_CLASSES = ("Iw-AFR", "Dw-AFR", "Iw-GFR", "Dw-GFR", "Iw-HFR", "Dw-HFR")
ALL_CLASSES = (*PLAIN_CLASSES, *WEIGHTED_CLASSES)
_RISING_AND_FALLING = {
    "hazard": ("IFR", "DFR"),
    "average": ("IFRA", "DFRA"),
    "intensity": ("IAI", "DAI"),
    "elasticity": ("IFRR", "DFRR"),
    "used against new": ("NWU", "NBU"),
    "residual life": ("IMRL", "DMRL"),
    "residual life against new": ("NWUE", "NBUE"),
    "reversed hazard": ("", "DRHR"),
    "inactivity": ("IMIT", ""),
    "arithmetic": ("Iw-AFR", "Dw-AFR"),
    "geometric": ("Iw-GFR", "Dw-GFR"),
    "harmonic": ("Iw-HFR", "Dw-HFR"),
}
CURVE_OF = {name: curve for curve, names in _RISING_AND_FALLING.items() for name in names if name}
"""By class, the curve that it is about."""


def direction_of(name: str) -> int:
    """Return 1 if a class says that its curve never falls, and -1 if it never rises."""
    return 1 if _RISING_AND_FALLING[CURVE_OF[name]][0] == name else -1


def opposite_of(name: str) -> str:
    """Return the class in which the same curve goes the other way, or "" if there is none."""
    rising, falling = _RISING_AND_FALLING[CURVE_OF[name]]
    return falling if name == rising else rising


@dataclass(frozen=True)
class Verdict:
    holds: bool
    witness: Witness | None = None
    """Two times that show a failure. None if the class holds, or the note says why not."""
    note: str = ""
    decided: bool = True
    """False if the class has no meaning for this lifetime."""

    def __bool__(self) -> bool:
        return self.holds


_OUT_OF_RANGE = Verdict(False, note="By the closed form, it fails outside the range checked.")


@dataclass(frozen=True, eq=False, repr=False)
class Classification(Mapping[str, Verdict]):
    """A Verdict for each class, by its abbreviation.

    Attributes
    ----------
    shape : str
        Of the hazard, such as "bathtub".
    turning_points : tuple of float
    checked : tuple of float
        The first and the last age that were checked.
    """

    verdicts: dict[str, Verdict]
    checked: tuple[float, float]
    """The range of times on which the verdicts rest."""
    shape: str
    """constant, increasing, decreasing, bathtub, hump or roller-coaster."""
    turning_points: tuple[float, ...]
    log_convex: bool
    log_concave: bool

    def __repr__(self) -> str:
        held = ", ".join(name for name, verdict in self.items() if verdict.holds) or "no class"
        return f"<Classification: {self.shape} hazard; in {held}>"

    def to_frame(self) -> pd.DataFrame:
        """A row for each class."""
        return pd.DataFrame([vars(verdict) for verdict in self.values()], index=list(self))

    def __getitem__(self, name: str) -> Verdict:
        return self.verdicts[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.verdicts)

    def __len__(self) -> int:
        return len(self.verdicts)


def _visible(model: Lifetime) -> Witness:
    """Where a witness is best looked for, since a chart shows it."""
    first, last = viewing_range(model)
    return first + (last - first) / 200, last


def _pair(rising: str, falling: str, trace: Trace, visible: Witness) -> dict[str, Verdict]:
    found = {rising: trace.against(1, visible), falling: trace.against(-1, visible)}
    return {name: Verdict(witness is None, witness) for name, witness in found.items()}


def _brief(model: Lifetime, hazard: Trace, visible: Witness) -> Classification:
    times, noise = hazard.times, hazard.noise + _INTEGRAL_NOISE
    # Just after a late start, the age since that start has lost some digits.
    noise = noise + 1e-13 * model.support[0] / (times - model.support[0])
    average = model.log_cumulative_hazard(times) - np.log(times - model.support[0])
    verdicts = _pair("IFR", "DFR", hazard, visible)
    for name, direction in (("IFRA", 1), ("DFRA", -1)):
        broken = -direction * (hazard.values - average) > noise
        trace = Trace(times, average, np.full_like(times, 1e-12))
        verdicts[name] = _verdict(broken, trace, direction, visible)
    verdicts |= _pair(
        "IAI", "DAI", Trace(times, np.log(aging_intensity(model, times)), noise), visible
    )
    verdicts |= _pair("IFRR", "DFRR", hazard.slopes(np.log(times)), visible)
    direction, turns = turning_points(hazard.values, hazard.noise)
    shape = SHAPES.get((direction, len(turns)), "roller-coaster")
    turning = turns_near(model.elasticity, times, turns, direction)
    if model.known_turn is not None:
        shape = "hump" if model.hazard(model.support[0]) == 0 else "bathtub"
        turning = turning or (model.known_turn,)
    curvature = hazard.slopes(times).direction
    checked = float(times[0]), float(times[-1])
    return Classification(
        verdicts,
        checked,
        shape,
        turning,
        log_convex=curvature in (0, 1),
        log_concave=curvature in (0, -1),
    )


@quiet
def classify(
    model: LifetimeLike, weight: WeightLike = None, *, brief: bool = False
) -> Classification:
    """Decide each class, far into both tails; for an estimate, over the range its data inform.

    The keys are IFR and DFR (failure rate), IFRA and DFRA (its average), IAI and DAI (aging
    intensity; Kayid and Alanazi's IFR/A and DFR/A), IFRR and DFRR (failure rate ratio), NBU and
    NWU (new better or worse than used), DMRL and IMRL (mean residual life), NBUE and NWUE (new
    better or worse than used in expectation), DRHR (decreasing reversed hazard), IMIT (increasing
    mean inactivity time), and Iw-AFR, Dw-AFR, Iw-GFR, Dw-GFR, Iw-HFR and Dw-HFR (weighted means).
    Averages, and the age of a new unit, count from the start of the support. For an estimate this
    describes the curve, not the evidence. `brief` stops at the first eight, which take no further
    integral.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    weight : callable, optional
        A positive function of age. The default is constant.
    brief : bool
        Whether to stop at the first eight classes.

    Returns
    -------
    Classification

    Examples
    --------
    >>> from ..models.families import Loglogistic
    >>> classes = classify(Loglogistic(shape=2, scale=3))
    >>> classes.shape, round(classes.turning_points[0], 6), classes["DFRR"].holds
    ('hump', 3.0, True)
    """
    return classify_for(model, BRIEF_CLASSES if brief else ALL_CLASSES, weight)


@quiet
def classify_for(
    model: LifetimeLike, names: Collection[str], weight: WeightLike = None
) -> Classification:
    """Do what `classify` does, but take only the integrals that the named classes need."""
    model = working_at_start(model)
    times = checking_grid(model)
    hazard, visible = log_hazard_trace(model, times), _visible(model)
    found = _brief(model, hazard, visible)
    verdicts, wanted = dict(found), set(names)
    if wanted & {"NBU", "NWU"}:
        verdicts |= _new_against_used(model, times, visible)
    quick_model, trace = model, hazard
    if wanted & {*_OF_RESIDUAL_LIFE, "DRHR", "IMIT"}:
        quick_model, trace = _for_integrals(model, hazard)
    if wanted & set(_OF_RESIDUAL_LIFE):
        verdicts |= _residual_life_classes(quick_model, trace, visible)
    if wanted & {"DRHR", "IMIT"}:
        verdicts |= _reversed_classes(quick_model, trace, visible)
    if wanted & set(WEIGHTED_CLASSES):
        verdicts |= _mean_classes(model, as_weight(weight, typical_time(model)), hazard, visible)
    if model.known_turn is not None:
        broken = broken_by_turn(found.shape, weighted=weight is not None)
        verdicts |= {name: _OUT_OF_RANGE for name in broken if verdicts.get(name)}
    return replace(found, verdicts=verdicts)


def _for_integrals(model: Lifetime, hazard: Trace) -> tuple[Lifetime, Trace]:
    """Spare a smooth formula an integral inside an integral, as far as any unit survives."""
    if not (model.needs_integrals and model.furthest_level > SURVIVAL_UNDERFLOWS):
        return model, hazard
    kept = model.log_cumulative_hazard(hazard.times) <= SURVIVAL_UNDERFLOWS
    return TabulatedCopy(model), Trace(hazard.times[kept], hazard.values[kept], hazard.noise[kept])


def broken_by_turn(shape: str, *, weighted: bool) -> list[str]:
    """A family's hump starts and ends at 0, and its bathtub at infinity.

    That breaks these classes, though perhaps at ages too extreme for floating point.
    """
    names = ["IFR", "DFR", "IFRA", "DFRA", "NBU", "NWU", "DMRL", "IMRL"]
    names.append("NBUE" if shape == "hump" else "NWUE")
    names += [f"{'Dw' if shape == 'hump' else 'Iw'}-{letter}FR" for letter in "AGH"]
    return names if weighted else [*names, "Iw-AFR", "Dw-AFR", "Iw-GFR", "Dw-GFR", "Dw-HFR"]


def _residual_life_classes(model: Lifetime, hazard: Trace, visible: Witness) -> dict[str, Verdict]:
    """The mean residual life m has the slope h m - 1."""
    if model.truncated:
        unknown = Verdict(False, note="The mean residual life needs the whole tail.", decided=False)
        return dict.fromkeys(_OF_RESIDUAL_LIFE, unknown)
    log_life = np.log(mean_residual_life(model, hazard.times))
    if (log_life == np.inf).all():
        # An infinite m never falls, but only a falling hazard makes IMRL more than a technicality.
        note, falling = "The mean life is infinite at every age.", hazard.against(-1) is None
        undefined = Verdict(False, note=note, decided=False)
        growing = Verdict(falling, note=note, decided=falling)
        return {"DMRL": undefined, "IMRL": growing, "NBUE": undefined, "NWUE": growing}
    life = Trace(hazard.times, log_life, np.full_like(log_life, 1e-13))
    gap, noise = hazard.values + log_life, hazard.noise + 10 * _INTEGRAL_NOISE
    verdicts = {
        name: _verdict(-direction * gap > noise, life, direction, visible)
        for name, direction in (("DMRL", -1), ("IMRL", 1))
    }
    start = model.support[0]
    gain = log_life - np.log(mean_residual_life(model, start))
    central = (life.times >= visible[0]) & (life.times <= visible[1])
    for name, direction in (("NBUE", -1), ("NWUE", 1)):
        worst = _worst(-direction * gain, noise, central)
        witness = None if worst is None else (start, float(life.times[worst]))
        verdicts[name] = Verdict(witness is None, witness)
        if witness is None and -direction * gap[0] > 1000 * noise[0]:
            verdicts[name] = Verdict(
                False, note="It fails just after the start, too slightly to draw."
            )
    return verdicts


def _worst(shortfall: FloatArray, noise: FloatArray | float, preferred: np.ndarray) -> int | None:
    """Return the place of the largest shortfall beyond the noise: a preferred one, if any is."""
    clear = np.where(shortfall > noise, shortfall, 0)
    if clear[preferred].any():
        clear = np.where(preferred, clear, 0)
    return int(np.argmax(clear)) if clear.any() else None


def _reversed_classes(model: Lifetime, hazard: Trace, visible: Witness) -> dict[str, Verdict]:
    """The mean inactivity time m has the slope 1 - r m, where r is the reversed hazard."""
    times = hazard.times
    log_failed = model.log_failure_probability(times)
    log_reversed = hazard.values - model.cumulative_hazard(times) - log_failed
    noise = hazard.noise + 1e-12 * np.abs(log_reversed)
    witness = Trace(times, log_reversed, noise).against(-1, visible)
    verdicts = dict.fromkeys(("DRHR", "IMIT"), Verdict(witness is None, witness))
    if witness is not None:  # Otherwise IMIT follows from DRHR.
        log_mean = np.log(mean_inactivity_time(model, times))
        inactivity = Trace(times, log_mean, np.full_like(times, 1e-13))
        broken = log_reversed + log_mean > noise + 10 * _INTEGRAL_NOISE
        verdicts["IMIT"] = _verdict(broken, inactivity, 1, visible)
    return verdicts


def _verdict(
    broken: np.ndarray, trace: Trace, direction: int, visible: Witness, note: str = ""
) -> Verdict:
    """From the places where the slope of a trace has the wrong sign."""
    if not broken.any():
        return Verdict(True, note=note)
    first, last = trace.times[np.flatnonzero(broken)[[0, -1]]].tolist()
    return Verdict(False, trace.against(direction, visible) or (first, last), note)


def _mean_classes(
    model: Lifetime, weight: Weight, hazard: Trace, visible: Witness
) -> dict[str, Verdict]:
    """A mean rises wherever the hazard is above it (the proof of Theorem 4.2).

    That criterion keeps the inclusions of Theorems 4.3 and 4.4 exact, and still gives an answer
    when a divergent integral pins a mean at 0.
    """
    log_weight = weight.log(hazard.times)
    if (log_weight == -np.inf).all():
        raise CannotTell(f"The weight {weight.name} is 0 throughout. Choose another.")
    usable = np.logical_and.accumulate((log_weight < 600) | (hazard.times <= visible[0]))
    times, noise = hazard.times[usable], hazard.noise[usable] + _INTEGRAL_NOISE
    # How fast the present moves a mean. Where that is below rounding, no time could show it.
    pull = np.exp(log_weight[usable] - log_weight_integral(model, weight, times))
    pull = np.minimum(pull * (times - model.support[0]), 1)
    verdicts = {}
    for letter, mean in zip("AGH", log_means(model, weight, times), strict=True):
        gap = hazard.values[usable] - mean
        trace, note = Trace(times, mean, np.full_like(times, 1e-12)), ""
        if not np.isfinite(mean).any():
            trace = Trace(times, hazard.values[usable], noise)
            note = (
                "An integral diverges, so this mean stays at 0 or infinity. It counts as moving "
                "toward the hazard."
            )
        for prefix, direction in (("Iw", 1), ("Dw", -1)):
            broken = -direction * gap > np.fmax(noise, 1e-9 / pull)
            verdicts[f"{prefix}-{letter}FR"] = _verdict(broken, trace, direction, visible, note)
    return verdicts


def _new_against_used(model: Lifetime, times: FloatArray, visible: Witness) -> dict[str, Verdict]:
    """NBU: H(s + t) >= H(s) + H(t) for all ages s and t. The witness is such a pair."""
    start = model.support[0]
    grid = times[:: max(times.size // 110, 1)]
    i, j = np.triu_indices(grid.size)
    together = grid[i] + grid[j] - start
    within = together <= times[-1]
    i, j, logs = i[within], j[within], model.log_cumulative_hazard(grid)
    excess = model.log_cumulative_hazard(together[within]) - np.logaddexp(logs[i], logs[j])
    noise = 10 * _INTEGRAL_NOISE
    central = (grid[i] >= visible[0]) & (grid[j] <= visible[1])
    verdicts = {}
    for name, direction in (("NBU", 1), ("NWU", -1)):
        worst = _worst(-direction * excess, noise, central)
        witness = None if worst is None else (float(grid[i[worst]]), float(grid[j[worst]]))
        verdicts[name] = Verdict(witness is None, witness)
    return verdicts


@dataclass(frozen=True)
class Implication:
    source: str
    premise: str
    conclusion: str
    applies: bool
    """Whether the premise holds."""
    concluded: bool
    """Whether the conclusion holds, as found on its own."""


def implications(model: LifetimeLike, classes: Classification) -> list[Implication]:
    """Which implications between the aging classes apply to a lifetime.

    Propositions 2.3, 2.4 and 2.6 of Kayid and Alanazi, set against one lifetime.

    Proposition 2.3 needs a support that starts at 0, which the paper leaves unsaid.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    classes : Classification
        Of that lifetime, from `classify`.

    Returns
    -------
    list
        Each with `.premise`, `.conclusion`, `.applies` and `.concluded`.
    """
    model = working_at_start(model)
    has = {name: verdict.holds for name, verdict in classes.items()}
    from_zero = model.support[0] == 0
    rows = [
        ("2.3", "IFRR, and the support starts at 0", "IAI", has["IFRR"] and from_zero),
        ("2.3", "DFRR, and the support starts at 0", "DAI", has["DFRR"] and from_zero),
        ("2.4", "The elasticity increases", "IFRR", has["IFRR"]),
        ("2.4", "The elasticity decreases", "DFRR", has["DFRR"]),
        ("2.6(i)", "IFR, with a log-convex hazard", "IFRR", has["IFR"] and classes.log_convex),
        ("2.6(ii)", "DFR, with a log-concave hazard", "DFRR", has["DFR"] and classes.log_concave),
    ]
    return [
        Implication(f"Proposition {number}", premise, conclusion, applies, has[conclusion])
        for number, premise, conclusion, applies in rows
    ]
