"""The paper's experiments (Qiu, Tables 2 and 3, and section 5.3)."""

from dataclasses import dataclass
from itertools import product

from tbls_core.model.generator import TIE_RULES


@dataclass(frozen=True)
class Configuration:
    """The arguments of ``generate``, less the seed."""

    n: int
    m: int | None
    p1: float
    p2: float = 0.5
    ties: str = "short"
    left_capacity: int = 1

    def __str__(self) -> str:
        """The arguments in words. Comparisons derive their instances' seeds from these, so they must not change."""
        sizes = f"n = {self.n}" if self.m is None else f"n = {self.n}, m = {self.m}"
        if self.left_capacity != 1:
            sizes += f", {self.left_capacity} each"
        return f"{sizes}, p1 = {float(self.p1)}, p2 = {float(self.p2)}, {self.ties} ties"


@dataclass(frozen=True)
class Preset:
    """One family of configurations, and the member of it that is offered first."""

    title: str
    scope: str
    typical: Configuration
    configurations: tuple[Configuration, ...]
    algorithms: tuple[str, ...]
    iterations: int | None = None  # the limit for all of them; otherwise each has its usual one
    list_length: int | None = None  # the mean length of a list, if p1 changes with n so as to keep it


def _grid(n: int, ms: list[int | None], p1_percent: range) -> tuple[Configuration, ...]:
    """Each m and p1, with p2 from 0.1 to 1 and both tie rules."""
    cells = product(ms, p1_percent, range(1, 11), TIE_RULES)
    return tuple(Configuration(n, m, p1 / 100, p2 / 10, ties) for m, p1, p2, ties in cells)


_SIZES = range(1000, 10_001, 1000)
_SMTI = ("tbls", "tbls-e", "pdb", "gsa2", "gsm", "as", "mcs")
_HRT = ("tbls", "hpa", "asbm", "ha", "hr", "mca")

PRESETS = {
    "smti-small": Preset(
        "Small SMTI",
        "n = 100, p1 from 0.7 to 0.9, p2 from 0.1 to 1, both tie rules",
        Configuration(100, None, 0.9),
        _grid(100, [None], range(70, 91, 10)),
        (*_SMTI, "ltiu"),
    ),
    "smti-large": Preset(
        "Large SMTI",
        "n = 1,000, p1 from 0.95 to 0.99, p2 from 0.1 to 1, both tie rules",
        Configuration(1000, None, 0.99),
        _grid(1000, [None], range(95, 100)),
        _SMTI,
    ),
    "hrt-small": Preset(
        "Small HRT",
        "n = 100, m = 10, p1 from 0.3 to 0.9, p2 from 0.1 to 1, both tie rules",
        Configuration(100, 10, 0.8),
        _grid(100, [10], range(30, 91, 10)),
        _HRT,
    ),
    "hrt-large": Preset(
        "Large HRT",
        "n = 1,000, m from 10 to 50, p1 = 0.9, p2 from 0.1 to 1, both tie rules",
        Configuration(1000, 30, 0.9),
        _grid(1000, [10, 20, 30, 40, 50], range(90, 91)),
        _HRT,
    ),
    "smti-scalability": Preset(
        "SMTI scalability",
        "n from 1,000 to 10,000, p1 = (n − 10) / n, p2 = 0.5, short ties",
        Configuration(10_000, None, 0.999),
        tuple(Configuration(n, None, (n - 10) / n) for n in _SIZES),
        ("tbls", "tbls-e", "as", "mcs"),
        iterations=3000,
        list_length=10,
    ),
    "hrt-scalability": Preset(
        "HRT scalability",
        "n from 1,000 to 10,000, m = 30, p1 = 0.9, p2 = 0.5, short ties",
        Configuration(10_000, 30, 0.9),
        tuple(Configuration(n, 30, 0.9) for n in _SIZES),
        ("tbls", "hr", "mca"),
        iterations=3000,
    ),
}
