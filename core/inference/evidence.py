"""What a sample's tests say, taken together, about how it ages."""

from dataclasses import dataclass

from ..checks import InputError
from ..samples.sample import Sample
from .aging_tests import ALTERNATIVES, AgingTests
from .significance import Significance

SUPPORTED, CONTRADICTED, CANNOT_TELL = "supported", "contradicted", "the data cannot tell"
_OPPOSED_BY = {
    "IFR": ("DFR", "bathtub", "hump"),
    "DFR": ("IFR", "bathtub", "hump"),
    "IFRR": ("DFRR",),
    "DFRR": ("IFRR",),
    "bathtub": ("hump",),
    "hump": ("bathtub",),
}


@dataclass(frozen=True, eq=False)
class AgingEvidence:
    """The tests come in opposed pairs, and no direction is chosen beforehand. So each one-sided
    p-value is doubled before it is compared with 5%."""

    tests: dict[str, Significance]
    skipped: dict[str, str]
    """The tests that the sample is too small for, each with the reason."""

    def two_sided(self, name: str) -> float:
        return min(2 * self.tests[name].pvalue, 1.0)

    def _found(self, name: str) -> bool:
        return name in self.tests and self.two_sided(name) <= 0.05

    def status(self, name: str) -> str:
        if any(map(self._found, _OPPOSED_BY[name])):
            return CONTRADICTED
        return SUPPORTED if self._found(name) else CANNOT_TELL

    @property
    def trend(self) -> str | None:
        """bathtub, hump, IFR or DFR, if one is found. A turn comes before an overall trend."""
        return next(filter(self._found, ("bathtub", "hump", "IFR", "DFR")), None)

    @property
    def relative(self) -> str | None:
        """IFRR or DFRR, if one is found."""
        return next(filter(self._found, ("IFRR", "DFRR")), None)


def aging_evidence(sample: Sample, *, seed: int = 0) -> AgingEvidence:
    """Run every test that the sample allows.

    >>> from ..reading.datasets import load_dataset
    >>> aging_evidence(load_dataset("aarset").pooled()).trend
    'bathtub'
    """
    tests, skipped, runner = {}, {}, AgingTests(sample, seed)
    for name in ALTERNATIVES:
        try:
            tests[name] = runner.run(name)
        except InputError as error:
            skipped[name] = str(error)
    return AgingEvidence(tests, skipped)
