"""Moves made by hand or by a user's rule, which take the place of the search's own choice in an iteration."""

from typing import NamedTuple

from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.errors import InputError, require_whole, shown
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_ITERATIONS
from tbls_core.model.words import counted
from tbls_core.runs.settings import Settings


class HandMove(NamedTuple):
    """These entries go to the front of their ties, in this order. In iteration 0 they amend the lottery.

    A later move with no entries is a disruption.
    """

    iteration: int
    entries: tuple[int, ...]


class RuleMove(HandMove):
    """A move that a user's rule chose. The search treats it as a move by hand, to which it is also equal."""

    rule: str  # the rule's name
    chosen_under: Settings | None  # ``as_a_rule_sees`` the settings of its run, if they are known

    def __new__(
        cls, iteration: int, entries: tuple[int, ...], rule: str = "", chosen_under: Settings | None = None
    ) -> "RuleMove":
        move = super().__new__(cls, iteration, entries)
        move.rule, move.chosen_under = rule, chosen_under
        return move


Moves = tuple[HandMove, ...]

LONGEST_RULE_NAME = 100


class RuleShare(NamedTuple):
    """The part of a run's moves that a rule chose. They are the first, since a move by hand drops all later ones."""

    name: str
    moves: int


def rule_share(moves: Moves) -> RuleShare | None:
    ruled = [move for move in moves if isinstance(move, RuleMove)]
    return RuleShare(ruled[0].rule, len(ruled)) if ruled else None


def as_a_rule_sees(settings: Settings) -> Settings:
    """The settings without those that make no difference to a rule's moves."""
    return Settings(
        algorithm=settings.algorithm,
        seed=settings.seed,
        disrupted_left=settings.disrupted_left,
        disrupted_right=settings.disrupted_right,
        repair_budget=settings.repair_budget,
        size_ratio=settings.size_ratio,
        base=settings.base,
        proposing=settings.proposing if settings.base_algorithm == "gs" else Settings.proposing,
    )


def moves_under(settings: Settings, moves: Moves) -> Moves:
    """The moves, for a run with these settings. Those that a rule chose under other settings become moves by hand."""
    first = next((move for move in moves if isinstance(move, RuleMove)), None)
    if first is None or first.chosen_under in (None, as_a_rule_sees(settings)):
        return moves
    return tuple(HandMove(*move) for move in moves)


def credited_to_rule(moves: Moves, name: object, count: object, settings: Settings) -> Moves:
    """The inverse of ``rule_share``, for values from a file or a link. Raises InputError if they are wrong."""
    require_rule_name(name)
    require_whole("The number of the rule's moves", count, 1, len(moves))
    assert isinstance(name, str) and isinstance(count, int)
    chosen_under = as_a_rule_sees(settings)
    return (*(RuleMove(*move, name, chosen_under) for move in moves[:count]), *moves[count:])


def require_rule_name(name: object, what: str = "The name of a rule") -> None:
    if not (isinstance(name, str) and name.strip() and name.isprintable() and len(name) <= LONGEST_RULE_NAME):
        raise InputError(f"{what} must be one line of up to {LONGEST_RULE_NAME} characters, not {shown(name)}.")


def moves_in_words(moves: Moves) -> str:
    """Who made how many of the moves.

    >>> moves_in_words((RuleMove(1, (), "tabu"), RuleMove(2, (), "tabu"), HandMove(3, ())))
    '2 moves by the rule “tabu” and 1 move by hand'
    """
    rule = rule_share(moves)
    parts = [f"{counted(rule.moves, 'move')} by the rule “{rule.name}”"] if rule else []
    by_hand = len(moves) - (rule.moves if rule else 0)
    if by_hand:
        parts.append(f"{counted(by_hand, 'move')} by hand")
    return " and ".join(parts)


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
    return MAX_ITERATIONS if algorithm.iterates else 0


def require_within_reach(settings: Settings, moves: Moves) -> None:
    if moves and moves[-1].iteration > (last := last_steerable(settings)):
        reach = "only in its opening" if last >= 0 else "in no iteration"
        raise InputError(f"{settings.algorithm} can be steered by hand {reach}.")


def entry_of(instance: Instance, owner: int, name: str) -> int | None:
    """The entry for that name in an agent's list."""
    lists = instance.lists
    entries = range(lists.start[owner], lists.start[owner + 1])
    return next((entry for entry in entries if instance.names[lists.other[entry]] == name), None)
