"""Writing the log. Recording draws no random number, so asking for detail never changes a run."""

from tbls_core.lists import Lists
from tbls_core.search.compiler import subroutine
from tbls_core.search.events import Event
from tbls_core.search.state import Search


@subroutine
def record(search: Search, event: Event, subject: int) -> None:
    """An event that does not fit is counted all the same, which tells the caller how much room it takes."""
    at = search.now.events_end
    if at < len(search.log.kinds):
        search.log.kinds[at] = event.value
        search.log.subjects[at] = subject
    search.now.events_end = at + 1


@subroutine
def detailed(search: Search) -> bool:
    return bool(search.now.iteration == search.rules.detailed_iteration)


@subroutine
def record_step(search: Search, event: Event, subject: int) -> None:
    if detailed(search):
        record(search, event, subject)


@subroutine
def most_events(lists: Lists) -> int:
    """What one iteration can record without detail: every tie shuffled and every partner changed."""
    return len(lists.owner) + len(lists.capacity) + 2 * lists.left_count


@subroutine
def has_room(lists: Lists, search: Search) -> bool:
    """Whether the log can take another iteration."""
    rows, events = search.now.iteration + 2, search.now.events_end + most_events(lists)
    return bool(rows <= len(search.log.rows) and events <= len(search.log.kinds))
