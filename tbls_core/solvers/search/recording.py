"""Writing the log. Recording draws no random number, so asking for detail never changes a run."""

from tbls_core.compiled.compiler import subroutine
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.runs.events import TALLIES, Event
from tbls_core.solvers.search.state import Search

_TALLIED = len(TALLIES)
_MADE, _ROSE, _FELL, _NEW_BEST = range(_TALLIED)  # their positions in ``TALLIES``


@subroutine
def is_logged(search: Search) -> bool:
    """Whether the present iteration has a row of its own in the log."""
    return bool(search.now.iteration <= search.rules.logged_until)


@subroutine
def record(search: Search, event: Event, subject: int) -> None:
    """Add an event to the log, if the present iteration is logged."""
    at = search.now.events_end
    if is_logged(search):
        search.log.kinds[at] = event.value
        search.log.subjects[at] = subject
        search.now.events_end = at + 1


@subroutine
def record_step(search: Search, event: Event, subject: int) -> None:
    """Record a step if detail is asked for. When the allowance runs out, the iteration is marked as lacking it."""
    if search.now.detailed:
        search.now.detailed = search.rules.detail_left > 0
        if search.now.detailed:
            search.rules.detail_left -= 1
            record(search, event, subject)


@subroutine
def most_events(lists: Lists, search: Search) -> int:
    """The most events that one iteration can record: every tie shuffled, every partner changed, and its steps."""
    changes = 1 + len(lists.owner) + len(search.script.entries) + len(lists.capacity)
    return int(changes + 2 * len(search.matching.seat) + search.rules["detail_left"])


@subroutine
def has_room(lists: Lists, search: Search) -> bool:
    """Whether the log can take another iteration."""
    rows = search.now.iteration + 2 - search.rules.logged_from
    events = search.now.events_end + most_events(lists, search)
    unlogged = search.now.iteration >= search.rules.logged_until
    return bool(unlogged or (rows <= len(search.log.rows) and events <= len(search.log.kinds)))


@subroutine
def tally(search: Search, size_before: int) -> None:
    """Count the iteration under its kind of move, and note if it is the first to reach its size."""
    now, (counts, reached) = search.now, search.tally
    first = now.move * _TALLIED
    counts[first + _MADE] += 1
    if now.matched > size_before:
        counts[first + _ROSE] += 1
    elif now.matched < size_before:
        counts[first + _FELL] += 1
    if now.best_iteration == now.iteration:
        counts[first + _NEW_BEST] += 1
        if reached[now.matched] == NOBODY:
            reached[now.matched] = now.iteration
