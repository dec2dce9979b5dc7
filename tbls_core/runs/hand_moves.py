"""Moves made by hand, which take the place of the search's own choice in an iteration."""

from typing import NamedTuple

from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.errors import InputError, require_whole
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_ITERATIONS
from tbls_core.runs.settings import Settings


class HandMove(NamedTuple):
    """These entries go to the front of their ties, in this order. In iteration 0 they amend the lottery.

    A later move with no entries is a disruption.
    """

    iteration: int
    entries: tuple[int, ...]


Moves = tuple[HandMove, ...]


def with_move(moves: Moves, move: HandMove) -> Moves:
    """Add a move. Those from its iteration on answered a run that will no longer happen, and are dropped.

    The opening is the exception: it is amended, and a new order goes in front of the old.

    >>> with_move((HandMove(0, (4, 2)), HandMove(3, (7,))), HandMove(0, (2,)))
    (HandMove(iteration=0, entries=(2, 4)),)
    """
    opening = moves[0].entries if moves and moves[0].iteration == move.iteration == 0 else ()
    entries = tuple(dict.fromkeys((*move.entries, *opening)))
    return (*(old for old in moves if old.iteration < move.iteration), HandMove(move.iteration, entries))


def require_moves(instance: Instance, moves: Moves) -> None:
    """The compiled search trusts its input, so moves from a link, a file or a browser are checked here."""
    earliest = 0
    for move in moves:
        require_whole("The iteration of a move by hand", move.iteration, earliest, MAX_ITERATIONS)
        earliest = move.iteration + 1
        for entry in move.entries:
            require_whole("A list entry moved by hand", entry, 0, len(instance.lists.owner) - 1)
        if not (move.entries or move.iteration) or len(set(move.entries)) < len(move.entries):
            raise InputError(f"The move by hand in iteration {move.iteration:,} must name each of its entries once.")


def last_steerable(settings: Settings) -> int:
    """The last iteration that can be made by hand."""
    algorithm = ALGORITHMS[settings.algorithm]
    if not algorithm.plays or algorithm.has_goal:
        return -1
    return MAX_ITERATIONS * algorithm.iterates


def require_within_reach(settings: Settings, moves: Moves) -> None:
    if moves and moves[-1].iteration > (last := last_steerable(settings)):
        reach = "only in its opening" if last >= 0 else "in no iteration"
        raise InputError(f"{settings.algorithm} can be steered by hand {reach}.")


def entry_of(instance: Instance, owner: int, name: str) -> int | None:
    """The entry for that name in an agent's list."""
    lists = instance.lists
    entries = range(lists.start[owner], lists.start[owner + 1])
    return next((entry for entry in entries if instance.names[lists.other[entry]] == name), None)
