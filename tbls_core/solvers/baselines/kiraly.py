"""GSA2 and HPA (Király 2013), which place at least 2/3 of the most possible. They differ in who proposes.

A proposer goes down its list twice. On its second pass it wins ties against proposers who are still on their first.
Within a tie, it first asks those who have had no proposal. While any of them is left, the proposer is *unsure* of a
partner from that tie, and loses that partner to any other proposer.
"""

from functools import partial
from typing import NamedTuple

from tbls_core.compiled.chance import shuffle
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.compiled.pool import Pool, add, empty_pool, pop_last
from tbls_core.model.lists import Ints, Lists, zeros
from tbls_core.solvers.baselines.run import SinglePass
from tbls_core.solvers.baselines.seats import Seats, has_room, satisfy, seat, shuffle_ties, worst_entry
from tbls_core.solvers.baselines.vacancies import (
    Vacancies,
    all_open,
    close,
    close_those_without_places,
    first_open,
    open_in_tie,
)
from tbls_core.solvers.search.base import side

_PASSES = 2  # how often a proposer goes down its list


class Proposers(NamedTuple):
    """How far the proposals have come."""

    unasked: Vacancies  # here an agent is open until it has had a proposal
    cursor: Ints  # by proposer: its position in its list. It stays at the head of a tie until all in it have been asked
    passes_done: Ints  # by proposer: how often it has reached the end of its list
    waiting: Pool  # the proposers who may have room


def gsa2(lists: Lists, seats: Seats) -> None:
    """Fill the empty ``seats``, with the left side proposing."""
    propose(lists, seats, _new_proposers(lists), True)


def hpa(lists: Lists, seats: Seats) -> None:
    """Fill the empty ``seats``, with the hospitals proposing."""
    propose(lists, seats, _new_proposers(lists), False)


def _new_proposers(lists: Lists) -> Proposers:
    agents = len(lists.capacity)
    return Proposers(
        unasked=all_open(lists), cursor=lists.start[:-1].copy(), passes_done=zeros(agents), waiting=empty_pool(agents)
    )


@entry_point
def propose(lists: Lists, seats: Seats, proposers: Proposers, left_proposes: bool) -> None:
    """Let one side propose, until each of its agents is full or has made both its passes."""
    unasked, cursor, passes_done, waiting = proposers
    first, end = side(lists, left_proposes)
    shuffle_ties(lists, seats, lists.start[first], lists.start[end])
    shuffle(seats.chance, seats.turn_order, first, end)
    close_those_without_places(lists, unasked)
    for turn in range(first, end):
        add(waiting, seats.turn_order[turn])
    while waiting.used[0] > 0:
        proposer = pop_last(waiting)
        while has_room(lists, seats, proposer) and passes_done[proposer] < _PASSES:
            if cursor[proposer] == lists.start[proposer + 1]:
                cursor[proposer] = lists.start[proposer]
                passes_done[proposer] += 1
            elif open_in_tie(lists, unasked, cursor[proposer]) > 0:
                entry = first_open(lists, seats, unasked, cursor[proposer])
                close(lists, unasked, lists.other[entry])
                seat(lists, seats, entry)
            else:
                challenge_rival(lists, seats, proposers, seats.order[cursor[proposer]])
                cursor[proposer] += 1


@subroutine
def challenge_rival(lists: Lists, seats: Seats, proposers: Proposers, entry: int) -> None:
    """Propose to the agent whom the entry names. That agent has had a proposal before, and so holds a rival."""
    proposer, receiver = lists.owner[entry], lists.other[entry]
    if seats.is_matched[entry] or lists.capacity[receiver] == 0:
        return
    held_entry = worst_entry(seats, receiver)
    rival = lists.other[held_entry]
    proposers_rank, rivals_rank = lists.rank[lists.twin[entry]], lists.rank[held_entry]
    # As published, a hospital is unsure only when it is full. We drop that condition: it can make the result unstable.
    rival_is_unsure = open_in_tie(lists, proposers.unasked, lists.twin[held_entry]) > 0
    wins_ties = proposers.passes_done[proposer] > 0 and proposers.passes_done[rival] == 0
    if rival_is_unsure or proposers_rank < rivals_rank or (proposers_rank == rivals_rank and wins_ties):
        satisfy(lists, seats, entry)
        add(proposers.waiting, rival)


run_gsa2 = partial(SinglePass, gsa2)
run_hpa = partial(SinglePass, hpa)
