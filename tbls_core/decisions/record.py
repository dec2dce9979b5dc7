"""What the method found for a step. With it, Undo and a saved allocation give the same seats without searching."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tbls_core.algorithms import ALGORITHMS
from tbls_core.decisions.blobs import Blob
from tbls_core.decisions.plain import to_plain
from tbls_core.decisions.terms import Terms
from tbls_core.model.edits import Pair
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, frozen, pair_numbers
from tbls_core.runs.events import Move
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings
from tbls_core.runs.summaries import Summary, with_summaries
from tbls_core.runs.trace import empty_trace

RESULT_DOES_NOT_FIT = "The seats in this saved allocation do not fit its data. Open a copy that has not been edited."


@dataclass(frozen=True, eq=False)
class Record:
    """One run of the method, by name: what it was asked, and what it found. It is saved, so fields keep their names."""

    terms: Terms
    settings: Settings
    steering: Moves
    pairs: tuple[Pair, ...]
    stop: Stop
    iterations: int
    found_at: int  # the iteration at which the pairs were found
    largest: int  # the size of the largest stable matching that the run came across
    proven_bound: int | None
    goal_proven: bool

    @classmethod
    def of(cls, result: Result, terms: Terms) -> "Record":
        """Make the record of a result that was found under these terms."""
        trace = result.trace
        has_limits_or_minimums = result.instance.limits or result.instance.minimums
        logs_only_stable_matchings = ALGORITHMS[result.settings.algorithm].plays and not has_limits_or_minimums
        return cls(
            terms=terms,
            settings=result.settings,
            steering=result.moves,
            pairs=tuple(result.pairs),
            stop=result.stop,
            iterations=trace.iterations,
            found_at=int(trace.rows["iteration"][trace.best_iteration]),
            largest=int(trace.sizes.max()) if logs_only_stable_matchings else result.size,
            proven_bound=None if result.proven_bound is None else int(result.proven_bound),
            goal_proven=bool(result.goal_proven),
        )

    @cached_property
    def blob(self) -> Blob:
        return Blob.of_json(to_plain(self))

    def result(self, instance: Instance) -> Result:
        """The result on the instance with its terms, checked afresh. Its trace holds only the final matching.

        Raises ``InputError`` if the pairs are not a stable matching of it.
        """
        solved = self.terms.imposed_on(instance)
        students, places = solved.numbers
        ends = np.array([(students[student], places[place]) for student, place in self.pairs], np.int64).reshape(-1, 2)
        matching = frozen(np.sort(pair_numbers(solved.lists, *ends.T)))
        if NOBODY in matching:
            raise InputError(RESULT_DOES_NOT_FIT)
        rows = [Summary(self.found_at, matching, True, Move.START), Summary(self.iterations, matching, False)]
        trace = with_summaries(empty_trace(solved.lists), rows)
        result = Result.checked(solved, self.settings, matching, trace, self.stop, self.steering)
        if not result.verdict.stable_but_for_limits:
            raise InputError(RESULT_DOES_NOT_FIT)
        return replace(result, proven_bound=self.proven_bound, goal_proven=self.goal_proven, keep=self.terms.keep)
