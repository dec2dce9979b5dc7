"""Keeping track of the *open* agents in each tie. Király's and Paluch's algorithms ask an open agent before any other.

For Király an agent is open until it has had a proposal, and for Paluch until it is full.
"""

from typing import NamedTuple

import numpy as np

from tbls_core.compiled.compiler import subroutine
from tbls_core.model.lists import Flags, Ints, Lists, counting
from tbls_core.solvers.baselines.seats import Seats


class Vacancies(NamedTuple):
    """Which agents are open. A closed agent never opens again, so a run's updates cost one pass over the lists."""

    is_open: Flags  # by agent
    in_tie: Ints  # by tie: how many of its members are open
    in_list: Ints  # by agent: how many on its list are open
    first: Ints  # by tie: no open member comes before this position


def all_open(lists: Lists) -> Vacancies:
    return Vacancies(
        is_open=np.ones(len(lists.capacity), bool),
        in_tie=lists.tie_end - lists.tie_start,
        in_list=np.diff(lists.start),
        first=counting(len(lists.owner)),
    )


@subroutine
def close(lists: Lists, vacancies: Vacancies, agent: int) -> None:
    """Close an open agent, and lower the counts of every tie and list that names it."""
    vacancies.is_open[agent] = False
    for entry in range(lists.start[agent], lists.start[agent + 1]):
        vacancies.in_tie[lists.tie_start[lists.twin[entry]]] -= 1
        vacancies.in_list[lists.other[entry]] -= 1


@subroutine
def close_those_without_places(lists: Lists, vacancies: Vacancies) -> None:
    for agent in range(lists.left_count, len(lists.capacity)):
        if lists.capacity[agent] == 0:
            close(lists, vacancies, agent)


@subroutine
def open_in_tie(lists: Lists, vacancies: Vacancies, entry: int) -> int:
    """How many in the tie of this entry, or at this position, are open."""
    count: int = vacancies.in_tie[lists.tie_start[entry]]
    return count


@subroutine
def first_open(lists: Lists, seats: Seats, vacancies: Vacancies, entry: int) -> int:
    """The entry of the first open agent in the tie of this entry. The tie must have one."""
    tie = lists.tie_start[entry]
    while not vacancies.is_open[lists.other[seats.order[vacancies.first[tie]]]]:
        vacancies.first[tie] += 1
    open_entry: int = seats.order[vacancies.first[tie]]
    return open_entry
