"""The ways of estimating a lifetime from a sample."""

from dataclasses import dataclass
from typing import Any

from ..estimation.estimate import Estimate
from ..estimation.parametric.fitting import fit
from ..estimation.spline.hazard import spline_hazard
from ..inference.fit.populations import two_populations
from ..models.families import Weibull
from ..models.family import Family
from ..wording.text import family_name, num
from .calls import INPUT, Call


@dataclass(frozen=True)
class Estimator:
    label: str
    build: Call[Estimate]
    """It takes the sample as its input."""
    family: type[Family] | None = None
    """The family that it assumes, if any."""
    varied: bool = False
    """Whether that is wrapped, or has a known shape."""
    slow: bool = False
    """Whether it is the fit of a typed family, which may take many seconds."""

    @property
    def fits(self) -> bool:
        return self.family is not None


SPLINE = Estimator("Spline estimate", Call(spline_hazard, INPUT))
TWO_POPULATIONS = Estimator(
    "Two populations", Call(two_populations, INPUT).attribute("fit"), Weibull, True
)
FAMILIAR = ("Weibull", "Exponential", "Lognormal", "Normal", "Gamma", "Loglogistic")
"""The families that most readers know, the best known first."""


def fitted(family: type[Family], variant: str = "", **options: Any) -> Estimator:
    """Return a family's fit. `options` are those of `fit`, and `variant` says them in words."""
    label = f"Fitted {family_name(family)} {variant}".strip()
    return Estimator(label, Call(fit, INPUT, family, **options), family, bool(options))


def fitted_formula(family: Call[type[Family]]) -> Estimator:
    """Return the fit of a typed family. A formula that cannot be read is refused when it runs."""
    return Estimator("Fitted formula", Call(fit, INPUT, family), Family, slow=True)


def known_shape(shape: float) -> Estimator:
    return fitted(Weibull, f"of shape {num(shape)}", fixed={"shape": shape})
