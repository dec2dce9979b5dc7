"""What a run found, once the checker has seen it."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from tbls_core.algorithms import ALGORITHMS
from tbls_core.flows.cutoffs import bettered
from tbls_core.flows.trimming import quick_bound
from tbls_core.model.checker import Verdict, check_numbered
from tbls_core.model.display import ROWS_SHOWN, card
from tbls_core.model.goals import EQUAL
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints, loads_of
from tbls_core.model.metrics import Metrics, measure
from tbls_core.model.problem import Problem
from tbls_core.runs.frames import history_frame, matching_frame, matching_graph
from tbls_core.runs.hand_moves import Moves, moves_in_words
from tbls_core.runs.keeping import Keep
from tbls_core.runs.settings import Settings
from tbls_core.runs.trace import Trace

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd


class Stop(Enum):
    """Why a run ended, worded to follow "It stopped because"."""

    SIDE_FULL = "one side has no free place left"
    ITERATION_LIMIT = "it reached the iteration limit"
    PROVEN = "no stable matching can be larger"
    NO_TIES = "there are no ties to reorder"
    SINGLE_PASS = "this algorithm makes a single pass"
    GOAL_PROVEN = "no stable matching can be larger, or better for the goal"
    CANCELLED = "it was cancelled"
    OUT_OF_TIME = "it ran out of time"
    SOLVER_LOST = "the solver's process was killed, perhaps for want of memory"
    EARLY = "it was cut short"

    @property
    def cut_short(self) -> bool:
        return self in (Stop.CANCELLED, Stop.OUT_OF_TIME, Stop.SOLVER_LOST, Stop.EARLY)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best matching of a run. ``matching`` holds its pair numbers; ``pairs`` gives them by name."""

    instance: Instance
    settings: Settings
    matching: Ints
    verdict: Verdict
    trace: Trace
    stop: Stop
    moves: Moves = ()
    proven_bound: int | None = None  # on the size, by the run itself
    goal_proven: bool = False  # the size is proven, and no stable matching of that size is better for the goal
    keep: Keep | None = None  # of which it moves as few as it can; that comes before the goal, and is proven with it

    @classmethod
    def checked(
        cls, instance: Instance, settings: Settings, matching: Ints, trace: Trace, stop: Stop, moves: Moves = ()
    ) -> "Result":
        verdict = check_numbered(instance, instance.lists.owner[matching], instance.lists.other[matching])
        return cls(instance, settings, matching, verdict, trace, stop, moves)

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """(left name, right name), in the order of the left side."""
        lists, names = self.instance.lists, self.instance.names
        couples = zip(lists.owner[self.matching].tolist(), lists.other[self.matching].tolist(), strict=True)
        return [(names[left], names[right]) for left, right in couples]

    @cached_property
    def metrics(self) -> Metrics:
        return measure(self.instance, self.matching)

    @property
    def size(self) -> int:
        return len(self.matching)

    @property
    def sex_equality_cost(self) -> int:
        return self.metrics.sex_equality_cost

    @property
    def stable(self) -> bool:
        return self.verdict.stable

    @property
    def iterations(self) -> int:
        """The iterations done. The same settings with this limit repeat the run exactly."""
        return self.trace.iterations

    @property
    def ended_in_solver(self) -> bool:
        """What ``exact``'s solver finds depends on the machine, so no number of iterations repeats it."""
        return ALGORITHMS[self.settings.algorithm].proves and self.proven_bound is not None

    @cached_property
    def upper_bound(self) -> int:
        """No stable matching is larger than this. Worked out when first asked for."""
        instance = self.instance
        if instance.limits or instance.minimums:  # of which the quick bounds below know nothing
            knows = ALGORITHMS[self.settings.algorithm].honours(instance) and self.proven_bound is not None
            return int(self.proven_bound or 0) if knows else instance.largest_matching_size
        # Without ties, every stable matching has the same size.
        if self.size == min(instance.seats_wanted, instance.places) or (self.stable and not instance.has_ties):
            return self.size
        if self.proven_bound is not None:
            return self.proven_bound
        if self.stable and self.size == instance.largest_matching_size:
            return self.size
        return quick_bound(instance)

    @property
    def optimal(self) -> bool:
        """True only when no stable matching can be larger; False means "not proven"."""
        return self.stable and self.size == self.upper_bound

    @cached_property
    def bettered(self) -> Ints:
        """A stable matching in which nobody on the left is worse off, and beyond which nobody can gain so."""
        settled = not self.stable or (self.goal_proven and self.settings.goal != EQUAL and self.keep is None)
        return self.matching if settled else bettered(Problem.of(self.instance), self.matching)

    @property
    def could_gain(self) -> list[str]:
        """Those on the left who get a better choice, or one more partner, in one stable matching where none loses."""
        lists, left = self.instance.lists, len(self.instance.left)
        both = self.matching, self.bettered
        partners, more_partners = (loads_of(lists, each)[:left] for each in both)
        ranks, new_ranks = (np.bincount(lists.owner[each], lists.rank[each], left) for each in both)
        return [self.instance.left[agent] for agent in np.flatnonzero((more_partners > partners) | (new_ranks < ranks))]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each pair, with the ranks that the two give each other, and for each left agent with none."""
        return matching_frame(self.instance, self.matching)

    def to_networkx(self) -> "nx.Graph[tuple[str, str]]":
        """A node (side, name) for each agent, and an edge for each acceptable pair, with its ranks and ``matched``."""
        return matching_graph(self.instance, self.matching)

    def history(self) -> "pd.DataFrame":
        """A row for each logged iteration: its move, the totals after it, and the pairs added and removed."""
        return history_frame(self.instance, self.trace)

    def _repr_html_(self) -> str:
        pairs = [f"{left}–{right}" for left, right in self.pairs[:ROWS_SHOWN]]
        if self.size > ROWS_SHOWN:
            pairs.append("…")
        rows = {
            "Size": f"{self.size:,}" + (", the largest" if self.optimal else f", of at most {self.upper_bound:,}"),
            "Checked": "stable" if self.stable else "not stable",
            "Sex-equality cost": f"{self.sex_equality_cost:,}",
            "Iterations": f"{self.iterations:,}; it stopped because {self.stop.value}",
            "Pairs": ", ".join(pairs),
        }
        if self.moves:
            rows["Steering"] = moves_in_words(self.moves)
        return card(f"{ALGORITHMS[self.settings.algorithm].title}, seed {self.settings.seed}", rows.items())

    def __repr__(self) -> str:
        return f"<Result: size {self.size}, sex-equality cost {self.sex_equality_cost}, stable: {self.stable}>"
