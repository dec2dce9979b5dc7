"""GSA2 and HPA (Király 2013), which place at least 2/3 of the most possible. They differ in who proposes.

A proposer goes down its list twice, and wins ties the second time. Within a tie it first asks those who have never
been asked, and while any of them is left it gives up a partner from that tie to whoever comes.
"""

from functools import partial
from typing import NamedTuple

from tbls_core.compiled.chance import shuffle
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.compiled.pool import Pool, add, empty_pool, pop_last
from tbls_core.model.lists import Ints, Lists, zeros
from tbls_core.solvers.baselines.run import SinglePass
from tbls_core.solvers.baselines.seats import Seats, has_room, satisfy, seat, shuffle_ties, worst
from tbls_core.solvers.baselines.vacancies import (
    Vacancies,
    all_open,
    close,
    close_those_without_places,
    first_open,
    open_in_tie,
)
from tbls_core.solvers.search.base import side


class Proposers(NamedTuple):
    untouched: Vacancies  # those who have had no proposal
    cursor: Ints  # by agent. It stays at the head of a tie until everyone in the tie is touched
    passes: Ints  # by agent: how often it has reached the end of its list
    waiting: Pool


def gsa2(lists: Lists, seats: Seats) -> None:
    propose(lists, seats, _proposers(lists), True)


def hpa(lists: Lists, seats: Seats) -> None:
    propose(lists, seats, _proposers(lists), False)


def _proposers(lists: Lists) -> Proposers:
    agents = len(lists.capacity)
    return Proposers(all_open(lists), lists.start[:-1].copy(), zeros(agents), empty_pool(agents))


@entry_point
def propose(lists: Lists, seats: Seats, proposers: Proposers, left_proposes: bool) -> None:
    untouched, cursor, passes, waiting = proposers
    first, end = side(lists, left_proposes)
    shuffle_ties(lists, seats, lists.start[first], lists.start[end])
    shuffle(seats.chance, seats.deck, first, end)
    close_those_without_places(lists, untouched)
    for turn in range(first, end):
        add(waiting, seats.deck[turn])
    while waiting.used[0] > 0:
        agent = pop_last(waiting)
        while has_room(lists, seats, agent) and passes[agent] < 2:
            if cursor[agent] == lists.start[agent + 1]:
                cursor[agent] = lists.start[agent]
                passes[agent] += 1
            elif open_in_tie(lists, untouched, cursor[agent]) > 0:
                entry = first_open(lists, seats, untouched, cursor[agent])
                close(lists, untouched, lists.other[entry])
                seat(lists, seats, entry)
            else:
                ask(lists, seats, proposers, seats.order[cursor[agent]])
                cursor[agent] += 1


@subroutine
def ask(lists: Lists, seats: Seats, proposers: Proposers, entry: int) -> None:
    """A proposal to someone who has had one before."""
    asked, passes = lists.other[entry], proposers.passes
    if seats.paired[entry] or lists.capacity[asked] == 0:
        return
    held = worst(seats, asked)
    rival, lead = lists.other[held], lists.rank[held] - lists.rank[lists.twin[entry]]
    # As published, a hospital is unsure only when full. That can leave the result unstable.
    unsure = open_in_tie(lists, proposers.untouched, lists.twin[held]) > 0
    if unsure or lead > 0 or (lead == 0 and passes[lists.owner[entry]] > 0 and passes[rival] == 0):
        satisfy(lists, seats, entry)
        add(proposers.waiting, rival)


run_gsa2 = partial(SinglePass, gsa2)
run_hpa = partial(SinglePass, hpa)
