"""A step before it is taken: what else it needs, what it conflicts with, and the history that it would give."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from tbls_core.algorithms import ALGORITHMS
from tbls_core.decisions.conflicts import Conflict, Way, conflicts_with_edits, conflicts_with_manual_seats
from tbls_core.decisions.data import Data
from tbls_core.decisions.following import renames
from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import ContinueSearch, Decision, Effect, MeetTheMinimums, SetMinimum, UseMethod
from tbls_core.model.rules import REPORT
from tbls_core.runs.settings import Settings


class Settlement(NamedTuple):
    """A conflict, and the way that was taken. That is None while the organiser has yet to choose."""

    conflict: Conflict
    way: Way | None


class Proposal(NamedTuple):
    """A step that is worked out but not yet taken."""

    after: History  # in which a conflict that is still open lets the earlier decision stand
    conflicts: list[Settlement]

    @property
    def is_settled(self) -> bool:
        return all(way is not None for _, way in self.conflicts)


def propose(
    history: History,
    decisions: Sequence[Decision],
    chosen: Mapping[str, str] | None = None,
    data: Data | None = None,
    more_conflicts: Iterable[Conflict] = (),
) -> Proposal:
    """Work out one step. Raises ``InputError`` if its edits would contradict one another.

    ``chosen`` holds the labels of the ways that the organiser has chosen, by the conflicts' questions. ``data`` is what
    the files give, if the decisions change them. ``more_conflicts`` are any that the caller has found itself.
    """
    step = list(decisions)
    conflicts: list[Settlement] = []

    def settle(new_conflicts: Iterable[Conflict]) -> bool:
        """Settle each conflict in the chosen way, or else the usual one. Return whether that added a decision."""
        asked = {conflict.question for conflict, _ in conflicts}
        length_before = len(step)
        for conflict in new_conflicts:
            if conflict.question in asked:
                continue
            label = (chosen or {}).get(conflict.question)
            way = next((way for way in conflict.ways if way.label == label), conflict.usual)
            conflicts.append(Settlement(conflict, way))
            if way and way.decision:
                step.append(way.decision)
        return len(step) > length_before

    if any(isinstance(decision, SetMinimum) and _must_run_again_for(decision, history) for decision in step):
        step.append(MeetTheMinimums())
    if data is not None and history.data is not None:
        rename = renames(history, data.instance)
        if rename.students or rename.places:
            step.append(rename)
        settle(conflicts_with_edits(history, rename, data.instance))
    settle(more_conflicts)
    after = history.decide(*step, data=data)
    while settle(conflicts_with_manual_seats(after)):  # taking one seat back can let a rule crowd another
        after = history.decide(*step, data=data)
    if _needs_best(after):
        after = history.decide(*step, UseMethod(Settings("best", history.state.settings.seed)), data=data)
    return Proposal(after, conflicts)


def _must_run_again_for(minimum: SetMinimum, history: History) -> bool:
    """Whether the method must run again for a new minimum.

    One that is enforced always needs that. ``best`` meets one that is only reported where that costs nothing. But a new
    run would draw everything afresh, so it is made only while no late change, manual seat or announcement has come.
    """
    if history.instance.under_minimum != REPORT:
        return True
    if history.record is None or not ALGORITHMS[history.settings.algorithm].has_goal:
        return False
    if history.state.people_were_told or history.state.manual or history.problem.keep is not None:
        return False
    places = (history.instance.numbers[1].get(name) for name in minimum.places)
    return any(place is not None and history.allocation.loads[place] < minimum.least for place in places)


def _needs_best(after: History) -> bool:
    """Whether the last step needs the method to be changed to ``best``.

    No other algorithm can move the fewest, or honours every rule and also has a goal.
    """
    step = after.steps[-1]
    chooses_the_method = any(isinstance(decision, UseMethod | ContinueSearch) for decision in step.decisions)
    if step.effect is Effect.NONE or chooses_the_method:
        return False
    stays_close = step.effect >= Effect.MOVE_THE_FEWEST or after.state.announced_on is not None
    has_rules = after.instance.limits is not None or after.instance.minimums is not None or after.instance.even_sizes
    return (stays_close or has_rules) and not ALGORITHMS[after.state.settings.algorithm].has_goal
