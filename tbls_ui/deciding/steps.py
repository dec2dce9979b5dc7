"""From a click to a step of the history. A step that the organiser must confirm is left pending."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import Decision, Effect, Reading
from tbls_core.decisions.proposal import Proposal, propose
from tbls_core.decisions.state import State
from tbls_core.files.allocation_file import require_savable
from tbls_core.files.uploads import Upload, conflicts_with_typed_capacities
from tbls_core.model.errors import InputError
from tbls_ui.shell.desk import Work
from tbls_ui.shell.events import request
from tbls_ui.shell.limits import PAGE_LIMITS
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import Visit


def on_work(work: Work, action: Callable[[Visit, Work], None], only_as_it_is: bool = False) -> Callable[[], None]:
    """Return a callback that requests the action on this work.

    With ``only_as_it_is``, the action is dropped if the work has changed since the page was drawn.
    """
    work_id, revision = work.id, work.revision

    def act(visit: Visit) -> None:
        current = next((open_work for open_work in visit.desk.works if open_work.id == work_id), None)
        if current is not None and (current.revision == revision or not only_as_it_is):
            action(visit, current)

    return partial(request, act)


def deciding(work: Work, *decisions: Decision, only_as_it_is: bool = False) -> dict[str, Any]:
    """The arguments for a button that takes these decisions as one step.

    A decision that names all that it concerns can safely come late, and does nothing the second time. One that is
    about the allocation on screen, such as announcing it, is to be ``only_as_it_is``.
    """

    def act(visit: Visit, current: Work) -> None:
        if only_as_it_is or current.state_in_hand.after(decisions) != current.state_in_hand:
            take(visit, current, decisions)

    return {"on_click": on_work(work, act, only_as_it_is)}


def decide(work: Work, *decisions: Decision) -> None:
    """Request a step from within a callback."""
    deciding(work, *decisions)["on_click"]()


def read(work: Work, state: State | None = None) -> Upload:
    """Read the files of a state, by default the work's own. Large files wait for their turn on the server."""
    state = state or work.state_in_hand
    large = not work.has_read(state) and is_large([file.content for file in state.files])
    return in_turn(large, "Reading", partial(work.upload, state))


def changes_the_files(decisions: Sequence[Decision]) -> bool:
    return any(isinstance(decision, Reading) for decision in decisions)


def take(visit: Visit, work: Work, decisions: Sequence[Decision]) -> None:
    """Add the decisions to the history as one step, or leave them pending if the organiser must confirm them.

    Raises ``InputError`` if a rule or an edit is impossible. Files that cannot be read yet are no error.
    """
    history, decisions = work.history, tuple(decisions)
    if not changes_the_files(decisions):
        proposal = proposal_of(work, decisions)
        if proposal is not None and not _needs_confirming(history, proposal):
            commit(visit, work, proposal.after)
        else:
            _leave_pending(visit, work, decisions)
        return

    step = (*work.pending_decisions, *decisions)
    is_late = any(decision.effect >= Effect.MOVE_THE_FEWEST for decision in step)
    if not (history.has_decisions_on_seats or work.pending or is_late):
        commit(visit, work, history.decide(*step, data=read(work, history.state.after(step)).data))
        return
    try:
        proposal = proposal_of(work, step)
    except InputError:  # the pending step shows the error, until the files or the rule are mended
        proposal = None
    if proposal is None or is_late or _needs_confirming(history, proposal):
        _leave_pending(visit, work, decisions)
    else:
        commit(visit, work, proposal.after)
        work.pending.clear()


def _needs_confirming(history: History, proposal: Proposal) -> bool:
    """Whether it is at odds with an earlier decision, or could move someone who has been told their place."""
    could_move_someone = proposal.after.steps[-1].effect is not Effect.NONE
    return bool(proposal.conflicts) or (history.state.people_were_told and could_move_someone)


def _leave_pending(visit: Visit, work: Work, decisions: tuple[Decision, ...]) -> None:
    work.pending.append(decisions)
    work.revision += 1
    visit.desk.turn_to(work)


def proposal_of(work: Work, decisions: Sequence[Decision], chosen: Mapping[str, str] | None = None) -> Proposal | None:
    """Work out the step that the decisions would make. Returns None if the files could then not be read."""
    history = work.history
    if not changes_the_files(decisions):
        return in_turn(is_large(history.instance), "Making the change", partial(propose, history, decisions, chosen))
    state = history.state.after(decisions)
    if (data := read(work, state).data) is None:
        return None

    def with_the_files() -> Proposal:
        typed = conflicts_with_typed_capacities(history.state, state, data.instance, PAGE_LIMITS)
        return propose(history, decisions, chosen, data, typed)

    return in_turn(is_large(data.instance), "Making the change", with_the_files)


def commit(visit: Visit, work: Work, history: History) -> None:
    """Make this the work's history. Raises ``InputError`` if it would be too large to save."""
    require_savable(history, PAGE_LIMITS)
    work.go_on_with(history)
    visit.turn_to(work)
