"""The one table of algorithms, read by the library, the command and the pages."""

from dataclasses import dataclass

from tbls_core.model.features import ALL_FEATURES, Feature, features_of
from tbls_core.model.instance import Instance

_TIE_SEARCH_RUNNER = "search.run:Run"
_QIU = "Qiu, A Tie-breaking based Local Search Algorithm for Stable Matching Problems"
_OURS = "This project's own extension of TBLS; not part of the paper"
_TWO_THIRDS = "It places at least 2/3 of the most possible."
_FROM_AUTHORS_CODE = "high: from the authors' code"
_ONE_TO_ONE = frozenset[Feature]()
_HRT = frozenset({Feature.CAPACITIES})
_B_MATCHING = _HRT | {Feature.LEFT_CAPACITIES}
_RECALLED = "medium: the rules are recalled, and checked by experiment"


@dataclass(frozen=True)
class Algorithm:
    """What is known about one algorithm. To add an algorithm, add a file under ``solvers/`` and a row to the table.

    ``runner`` is "module:name" under ``solvers``: a callable that makes a run from the instance, settings, moves and
    detail. It is imported when it is first used. An algorithm with a ``base`` breaks the ties and then runs that base
    algorithm, and the player can show it. ``fidelity`` says how sure we are that ours is the published algorithm.
    """

    title: str
    summary: str
    citation: str
    runner: str
    base: str | None
    iterates: bool
    features: frozenset[Feature]  # what it honours beyond one partner each
    restricts_by_bias: bool = False  # it chooses its moves by which side is favoured, as TBLS-E does
    on_plateaus: bool = False  # it makes the moves of TBLS+, in place of the paper's
    evens_out: bool = False  # it goes on to even out the two sides
    proves: bool = False  # the exact solver follows the search
    has_goal: bool = False  # it takes a goal, and no parameter of the paper
    usual_iterations: int = 3000
    with_capacities: str = "tbls"  # the algorithm to use instead if it does not honour an instance's capacities
    fidelity: str = ""

    @property
    def plays(self) -> bool:
        """Whether it breaks ties and keeps a log, which the player needs."""
        return self.base is not None

    @property
    def is_ours(self) -> bool:
        """Whether it is this project's own, and not a published algorithm."""
        return self.on_plateaus or self.has_goal

    @property
    def may_stay_unstable(self) -> bool:
        """Whether it is a local search over matchings, which may end before it finds a stable one."""
        return self.iterates and not self.plays

    def has(self, setting: str) -> bool:
        """Whether a field of ``Settings``, other than the algorithm and the seed, makes a difference to it."""
        if setting in ("iterations", "time_limit"):
            return self.iterates
        if setting == "goal":
            return self.has_goal
        if self.has_goal:
            return False
        if not self.iterates:
            return setting == "proposing" and self.base == "gs"
        if setting in ("repair_budget", "base", "proposing"):
            return self.plays
        return self.plays and not self.on_plateaus  # the other settings belong to the paper's own moves

    @property
    def one_to_one_only(self) -> bool:
        return Feature.CAPACITIES not in self.features

    def honours(self, instance: Instance) -> bool:
        """Whether it honours every feature of the instance."""
        return features_of(instance) <= self.features

    def refuses(self, instance: Instance) -> list[Feature]:
        """Return the instance's features that stop the algorithm from running.

        Supervisors' limits never do. An algorithm that does not honour them runs, and reports those that it breaks.
        """
        return sorted(features_of(instance) - self.features - {Feature.LIMITS})

    def fits(self, instance: Instance) -> bool:
        """Whether it can run on the instance."""
        return not self.refuses(instance)


ALGORITHMS = {
    "tbls": Algorithm(
        title="TBLS",
        summary="Reorders ties, one at a time, so that more agents are matched.",
        citation=_QIU,
        runner=_TIE_SEARCH_RUNNER,
        base="gs",
        iterates=True,
        features=_B_MATCHING,
    ),
    "tbls-e": Algorithm(
        title="TBLS-E",
        summary="TBLS that also tries to treat the two sides equally.",
        citation=f"{_QIU}, section 4.4",
        runner=_TIE_SEARCH_RUNNER,
        base="pdb",
        iterates=True,
        features=_ONE_TO_ONE,
        restricts_by_bias=True,
    ),
    "tbls-plus": Algorithm(
        title="TBLS+ (ours)",
        summary="TBLS that undoes its losses, also moves matched agents, and runs far longer. It places more.",
        citation=_OURS,
        runner=_TIE_SEARCH_RUNNER,
        base="gs",
        iterates=True,
        features=_B_MATCHING,
        on_plateaus=True,
        usual_iterations=1_000_000,
    ),
    "tbls-e-plus": Algorithm(
        title="TBLS-E+ (ours)",
        summary="TBLS+ that then evens out the two sides, keeping ranks low.",
        citation=_OURS,
        runner=_TIE_SEARCH_RUNNER,
        base="pdb",
        iterates=True,
        features=_ONE_TO_ONE,
        on_plateaus=True,
        evens_out=True,
        with_capacities="tbls-plus",
        usual_iterations=1_000_000,
    ),
    "exact": Algorithm(
        title="Exact, from TBLS+ (ours)",
        summary="TBLS+, and then a solver that looks for a larger matching or proves that there is none.",
        citation="The integer model of Kwanashie and Manlove, with the cumulative variables of Delorme et al. 2019",
        runner="exact_run:exact_run",
        base="gs",
        iterates=True,
        features=ALL_FEATURES,
        on_plateaus=True,
        proves=True,
        usual_iterations=1_000_000,
    ),
    "best": Algorithm(
        title="Best allocation (ours)",
        summary="Places the most that it can, and then gives them their best choices.",
        citation="This project's own search over cut-offs, with the improvement cycles of Erdil and Ergin 2008",
        runner="best.run:BestRun",
        base="gs",
        iterates=True,
        features=ALL_FEATURES,
        has_goal=True,
    ),
    "gs": Algorithm(
        title="Lottery + Gale-Shapley",
        summary="Breaks the ties by lottery, once, and lets one side propose.",
        citation="Gale and Shapley 1962",
        runner=_TIE_SEARCH_RUNNER,
        base="gs",
        iterates=False,
        features=_B_MATCHING,
    ),
    "pdb": Algorithm(
        title="PDB",
        summary="Breaks the ties by lottery, once, and lets the two sides take turns to propose.",
        citation="Tziavelis et al. 2020",
        runner=_TIE_SEARCH_RUNNER,
        base="pdb",
        iterates=False,
        features=_ONE_TO_ONE,
        with_capacities="gs",
        fidelity="high: from the authors' code, adapted to incomplete lists",
    ),
    "gsa2": Algorithm(
        title="GSA2",
        summary=f"The left side proposes, and goes down its lists twice. {_TWO_THIRDS}",
        citation="Király 2013",
        runner="baselines.kiraly:run_gsa2",
        base=None,
        iterates=False,
        features=_ONE_TO_ONE,
        with_capacities="hpa",
        fidelity="high: from part of the paper and two other people's accounts of it",
    ),
    "gsm": Algorithm(
        title="GSM",
        summary=f"Makes room by moving a partner to an equally good free choice. {_TWO_THIRDS}",
        citation="Paluch 2014",
        runner="baselines.paluch:run_paluch",
        base=None,
        iterates=False,
        features=_ONE_TO_ONE,
        with_capacities="asbm",
        fidelity=_RECALLED,
    ),
    "ltiu": Algorithm(
        title="LTIU",
        summary="A local search that tries out each blocking pair before it satisfies one. Slow on large instances.",
        citation="Gelain et al. 2013",
        runner="baselines.ltiu:run_ltiu",
        base=None,
        iterates=True,
        features=_ONE_TO_ONE,
        usual_iterations=50_000,
        fidelity="medium: from three other people's programs, which differ",
    ),
    "as": Algorithm(
        title="AS",
        summary="A local search that swaps partners so as to mend the worst blocking pair.",
        citation="Munera et al. 2015",
        runner="baselines.adaptive:run_adaptive_search",
        base=None,
        iterates=True,
        features=_ONE_TO_ONE,
        usual_iterations=50_000,
        fidelity=_FROM_AUTHORS_CODE,
    ),
    "mcs": Algorithm(
        title="MCS",
        summary="A local search that gives the most sought-after agent its best suitor.",
        citation="Viet et al.",
        runner="baselines.mcs:run_mcs",
        base=None,
        iterates=True,
        features=_ONE_TO_ONE,
        usual_iterations=50_000,
        fidelity=_FROM_AUTHORS_CODE,
    ),
    "hpa": Algorithm(
        title="HPA",
        summary=f"GSA2 with the side that has the places proposing. {_TWO_THIRDS}",
        citation="Király 2013",
        runner="baselines.kiraly:run_hpa",
        base=None,
        iterates=False,
        features=_HRT,
        fidelity="fairly high: from someone else's program, with one correction",
    ),
    "asbm": Algorithm(
        title="ASBM",
        summary=f"GSM with capacities. {_TWO_THIRDS}",
        citation="Paluch 2014",
        runner="baselines.paluch:run_paluch",
        base=None,
        iterates=False,
        features=_HRT,
        fidelity=_RECALLED,
    ),
    "ha": Algorithm(
        title="HA-style",
        summary="Gale-Shapley that settles ties as it goes, by how full places are and who has choices left.",
        citation="After Cao, Thanh and Viet 2023",
        runner="baselines.ha:run_ha",
        base=None,
        iterates=False,
        features=_HRT,
        fidelity="low: only the outline is the authors', and both scoring rules are ours",
    ),
    "hr": Algorithm(
        title="HR",
        summary="A local search in which every place admits its best suitor at once, restarting when stable.",
        citation="Cao, Viet et al.",
        runner="baselines.hr:run_hr",
        base=None,
        iterates=True,
        features=_HRT,
        usual_iterations=5000,
        fidelity="medium: recalled, with neither paper nor code at hand; it gives about the figures that Qiu reports",
    ),
    "mca": Algorithm(
        title="MCA",
        summary="A local search that admits the highest-ranked suitor, restarting when stable.",
        citation="Uyen, Viet et al.",
        runner="baselines.mca:run_mca",
        base=None,
        iterates=True,
        features=_HRT,
        usual_iterations=5000,
        fidelity=_FROM_AUTHORS_CODE,
    ),
}

BASES = {"gs": "Gale-Shapley", "pdb": "PDB"}
