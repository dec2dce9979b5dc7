from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tbls_core import generate, solve
from tbls_core.explain.parting import Parting, parting_of
from tbls_core.files.samples import load_sample
from tbls_core.runs.events import Event
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.settings import Settings
from tbls_core.solver import start
from tbls_core.solvers.search.run import with_steps
from tests.small import instances

STUCK = generate(60, p1=0.95, p2=0.6, seed=2)


def steered(settings, moves):
    run = start(STUCK, settings, moves)
    run.finish()
    return run.result()


@given(instances(), st.integers(0, 1), st.sampled_from([0.05, 0.3, 1]))
def test_it_is_the_first_difference_of_the_logs(instance, seed, chance):
    one, other = (
        solve(instance, iterations=12),
        solve(instance, seed=seed, iterations=15, disruption_probability=chance),
    )
    shared = range(min(one.iterations, other.iterations) + 1)

    def promoted(result, at):
        return [entry for event, entry in result.trace.events(at) if event is Event.PROMOTED]

    pairs = [at for at in shared if one.trace.matching_at(at).tolist() != other.trace.matching_at(at).tolist()]
    moves = [at for at in shared if promoted(one, at) != promoted(other, at)]
    expected = Parting(min(moves + pairs, default=None), min(pairs, default=None), shared[-1])
    assert parting_of(with_steps(one), other) == parting_of(other, one) == expected


def test_a_move_by_hand_is_the_same_as_that_move_drawn_at_random():
    drawn = solve(STUCK, iterations=1)
    by_hand = steered(drawn.settings, (HandMove(1, (int(drawn.trace.rows["adjusted"][1]),)),))
    assert parting_of(drawn, by_hand) == Parting(None, None, 1)


def test_runs_that_part_where_their_logs_only_sum_up_are_searched_again():
    settings = Settings("tbls-e-plus", iterations=30_000)
    plain, disrupted = steered(settings, ()), steered(settings, (HandMove(21_234, ()),))
    parting = parting_of(plain, disrupted)
    assert plain.trace.last < 1000 and parting.first_move == 21_234 <= parting.first_matching
    assert parting_of(plain, steered(replace(settings, iterations=10**5), ())) == Parting(None, None, 30_000)


def test_a_saved_run_that_the_search_would_not_repeat_is_compared_only_as_far_as_its_log():
    plain = solve(STUCK, "tbls-e-plus", iterations=2000)
    assert parting_of(plain, replace(plain, settings=replace(plain.settings, seed=9))) == Parting(None, None, 300)


@pytest.mark.parametrize(("name", "algorithm"), [("table-1", "best"), ("table-1", "gsa2"), ("lottery", "tbls")])
def test_what_has_no_moves_in_common_is_refused(table_1, name, algorithm):
    with pytest.raises(ValueError, match="move by move"):
        parting_of(solve(table_1), solve(load_sample(name), algorithm))
