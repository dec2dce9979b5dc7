"""Writing the log. Recording draws no random number, so asking for detail never changes a run."""

from tbls_core.compiled.compiler import subroutine
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.runs.events import TALLIES, Event
from tbls_core.solvers.search.state import Search

_TALLIED = len(TALLIES)


@subroutine
def is_logged(search: Search) -> bool:
    return bool(search.now.iteration <= search.rules.logged_until)


@subroutine
def record(search: Search, event: Event, subject: int) -> None:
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
    """What one iteration can record: every tie shuffled and steered, every partner changed, and its steps."""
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
    now, (counts, reached) = search.now, search.tally
    first = now.move * _TALLIED
    counts[first] += 1
    counts[first + 1] += now.matched > size_before
    counts[first + 2] += now.matched < size_before
    if now.best_iteration == now.iteration:
        counts[first + 3] += 1
        if reached[now.matched] == NOBODY:
            reached[now.matched] = now.iteration
