"""The one table of algorithms, read by the library, the command and the pages."""

from dataclasses import dataclass

from tbls_core.instance import Instance

_QIU = "Qiu, A Tie-breaking based Local Search Algorithm for Stable Matching Problems"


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
    "gs": Algorithm(
        title="Lottery + Gale-Shapley",
        summary="Breaks the ties by lottery, once, and lets one side propose.",
        citation="Gale and Shapley 1962",
        base="gs",
        iterates=False,
    ),
}

BASES = {"gs": "Gale-Shapley", "pdb": "PDB"}
