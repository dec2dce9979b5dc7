"""What a run found, once the checker has seen it."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from tbls_core.checker import Verdict, check_numbered
from tbls_core.instance import Instance
from tbls_core.lists import Ints
from tbls_core.metrics import Metrics, measure
from tbls_core.search.trace import Trace
from tbls_core.settings import Settings
from tbls_core.steering import Moves


class Stop(Enum):
    """Why a run ended, worded to follow "It stopped because"."""

    SIDE_FULL = "one side has no free place left"
    ITERATION_LIMIT = "it reached the iteration limit"
    PROVEN = "no stable matching can be larger"
    NO_TIES = "there are no ties to reorder"
    SINGLE_PASS = "this algorithm makes a single pass"
    EARLY = "it was cancelled or ran out of time"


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
    solver_bound: int | None = None  # proven by the exact solver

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

    @cached_property
    def upper_bound(self) -> int:
        """No stable matching is larger than this. Worked out when first asked for."""
        instance = self.instance
        # Without ties, every stable matching has the same size.
        if self.size == min(len(instance.left), instance.places) or (self.stable and not instance.has_ties):
            return self.size
        return min(
            instance.largest_matching_size, len(instance.left) if self.solver_bound is None else self.solver_bound
        )

    @property
    def optimal(self) -> bool:
        """True only when no stable matching can be larger; False means "not proven"."""
        return self.stable and self.size == self.upper_bound

    def __repr__(self) -> str:
        return f"<Result: size {self.size}, sex-equality cost {self.sex_equality_cost}, stable: {self.stable}>"
