"""Listing every adjustment on offer, for a user's rule. The search itself only ever draws one of them."""

from typing import NamedTuple

from tbls_core.compiled.compiler import entry_point
from tbls_core.model.lists import Flags, Ints, Lists, zeros
from tbls_core.solvers.search.state import Search


class Offers(NamedTuple):
    """The few arrays of a search that the listing reads, and room for its result.

    Passing the whole search to compiled code would take longer than the listing does.
    """

    weight: Ints  # as in ``Adjustments``
    held: Ints
    paired: Flags  # as in ``Matching``
    entries: Ints  # the result is the first ``used[0]`` of these
    used: Ints


def offers_of(search: Search) -> Offers:
    book, paired = search.adjustments, search.matching.paired
    return Offers(book.weight, book.held, paired, zeros(len(paired)), zeros(1))


@entry_point
def list_offers(lists: Lists, offers: Offers, first_agent: int, end_agent: int) -> None:
    """List the adjustments of the free agents in a range, by agent and then in the order of that agent's list."""
    count = 0
    for agent in range(first_agent, end_agent):
        if offers.weight[agent] > 0:
            for own in range(lists.start[agent], lists.start[agent + 1]):
                entry = lists.twin[own]
                if offers.held[lists.tie_start[entry]] > 0 and not offers.paired[entry]:
                    offers.entries[count] = entry
                    count += 1
    offers.used[0] = count
