"""The one table of algorithms, read by the library, the command and the pages."""

from dataclasses import dataclass

from tbls_core.instance import Instance

_QIU = "Qiu, A Tie-breaking based Local Search Algorithm for Stable Matching Problems"
_OURS = "This project's own extension of TBLS; not part of the paper"


@dataclass(frozen=True)
class Algorithm:
    """Each algorithm here is a way of running the one search; those that do not iterate stop at its start."""

    title: str
    summary: str
    citation: str
    base: str
    iterates: bool
    one_to_one_only: bool = False
    restricts_by_bias: bool = False
    on_plateaus: bool = False  # our moves, in place of the paper's
    evens_out: bool = False
    proves: bool = False  # the exact solver follows the search
    usual_iterations: int = 3000

    def fits(self, instance: Instance) -> bool:
        return instance.one_to_one or not self.one_to_one_only


ALGORITHMS = {
    "tbls": Algorithm(
        title="TBLS",
        summary="Reorders ties, one at a time, so that more agents are matched.",
        citation=_QIU,
        base="gs",
        iterates=True,
    ),
    "tbls-e": Algorithm(
        title="TBLS-E",
        summary="TBLS that also tries to treat the two sides equally. One-to-one instances only.",
        citation=f"{_QIU}, section 4.4",
        base="pdb",
        iterates=True,
        one_to_one_only=True,
        restricts_by_bias=True,
    ),
    "tbls-plus": Algorithm(
        title="TBLS+ (ours)",
        summary="TBLS that undoes its losses, also moves matched agents, and runs far longer. It places more.",
        citation=_OURS,
        base="gs",
        iterates=True,
        on_plateaus=True,
        usual_iterations=1_000_000,
    ),
    "tbls-e-plus": Algorithm(
        title="TBLS-E+ (ours)",
        summary="TBLS+ that then evens out the two sides, keeping ranks low. One-to-one instances only.",
        citation=_OURS,
        base="pdb",
        iterates=True,
        one_to_one_only=True,
        on_plateaus=True,
        evens_out=True,
        usual_iterations=1_000_000,
    ),
    "exact": Algorithm(
        title="Exact, from TBLS+ (ours)",
        summary="TBLS+, and then a solver that looks for a larger matching or proves that there is none.",
        citation="The integer model of Kwanashie and Manlove, with the cumulative variables of Delorme et al. 2019",
        base="gs",
        iterates=True,
        on_plateaus=True,
        proves=True,
        usual_iterations=1_000_000,
    ),
    "gs": Algorithm(
        title="Lottery + Gale-Shapley",
        summary="Breaks the ties by lottery, once, and lets one side propose.",
        citation="Gale and Shapley 1962",
        base="gs",
        iterates=False,
    ),
}

BASES = {"gs": "Gale-Shapley", "pdb": "PDB"}
