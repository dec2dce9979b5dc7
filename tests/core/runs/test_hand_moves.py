import pytest

from tbls_core.model.errors import InputError
from tbls_core.runs.events import Move
from tbls_core.runs.hand_moves import HandMove, entry_of, with_move
from tbls_core.runs.result import Stop
from tbls_core.runs.settings import Settings
from tbls_core.solvers.search.run import Run


def by_hand(instance, iteration, *promotions):
    entries = (entry_of(instance, instance.names.index(owner), name) for name, owner in promotions)
    return HandMove(iteration, tuple(entries))


def steered(instance, settings, *moves):
    run = Run(instance, settings, moves)
    run.finish()
    return run.result()


@pytest.mark.parametrize("seed", range(8))
def test_the_worked_example_by_hand_whatever_the_seed(table_1, seed):
    result = steered(
        table_1,
        Settings(seed=seed),
        by_hand(table_1, 0, ("w1", "m1"), ("m2", "w2")),
        by_hand(table_1, 1, ("m4", "w2")),
        by_hand(table_1, 2, ("w3", "m1")),
    )
    assert result.trace.sizes.tolist() == [2, 3, 4]
    assert result.trace.rows["move"].tolist() == [Move.START, Move.HAND_ADJUSTMENT, Move.HAND_ADJUSTMENT]


def test_a_move_can_be_made_after_the_end_and_the_search_goes_on(table_1):
    result = steered(table_1, Settings(), by_hand(table_1, 3, ("m2", "w2")))
    assert result.trace.sizes[:4].tolist() == [2, 3, 4, 3]
    assert result.trace.rows["move"][3] == Move.HAND_REORDER
    assert (result.trace.sizes[-1], result.stop) == (4, Stop.SIDE_FULL)


def test_a_move_can_go_past_the_iteration_limit(table_1):
    result = steered(table_1, Settings(iterations=0), by_hand(table_1, 1, ("w3", "m1")))
    assert (result.iterations, result.size, result.stop) == (1, 3, Stop.ITERATION_LIMIT)


def test_a_move_drops_those_after_it():
    moves = (HandMove(0, (1,)), HandMove(2, (3,)), HandMove(5, (4,)))
    assert with_move(moves, HandMove(2, (6,))) == (HandMove(0, (1,)), HandMove(2, (6,)))


@pytest.mark.parametrize(
    "moves",
    [[(1, (16,))], [(1, (-1,))], [(-1, (0,))], [(0, ())], [(1, (0, 0))], [(2, (0,)), (2, (1,))], [(1, ("0",))]],
)
def test_bad_moves_never_reach_the_compiled_code(table_1, moves):
    with pytest.raises(InputError, match="by hand"):
        Run(table_1, Settings(), tuple(HandMove(*move) for move in moves))
