"""Any moment of a run that only sums up, against the same run logged whole."""

import numpy as np
import pytest

from tbls_core import generate, solve
from tbls_core.files.run_file import write_run
from tbls_core.model.errors import InputError
from tbls_core.runs.events import Detail, Move
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.settings import Settings
from tbls_core.solvers.search import checkpoints
from tbls_core.solvers.search.run import Run
from tbls_core.solvers.search.windows import opened_at, opened_at_gains
from tests.core.files.files import read_run_file
from tests.core.solvers.search.test_run import contents

SPARSE, LAST = generate(300, p1=0.98, p2=0.8, seed=3), 30_000


def watched(algorithm="tbls-plus", moves=(), whole=False, earlier=None):
    run = Run(SPARSE, Settings(algorithm, iterations=LAST), moves, Detail(0, 10))
    if whole:
        run.search.rules["logged_until"] = LAST
        run._next_summary = LAST + 1
    if earlier:
        run.go_on_from(earlier)
        assert run.iteration > 300
    run.finish()
    return run


@pytest.fixture(scope="module", params=["tbls-plus", "tbls-e-plus"])
def runs(request):
    return watched(request.param), watched(request.param, whole=True).trace()


def agrees(opened, whole):
    """Returns the iterations that it has one by one."""
    rows = np.flatnonzero(opened.is_single)
    numbers = opened.rows["iteration"][rows]
    for name in ("move", "adjusted", "matched", "left_sum", "slack", "candidates", "repairs", "undone"):
        assert opened.rows[name][rows].tolist() == whole.rows[name][numbers].tolist(), name
    for row in range(295, opened.last + 1, 4):
        number = opened.rows["iteration"][row]
        best = whole.matching_at(whole.rows["best_iteration"][number]).tolist()
        assert opened.matching_at(opened.rows["best_iteration"][row]).tolist() == best
        if opened.rows["move"][row] == Move.SUMMARY:
            assert opened.matching_at(row).tolist() == best
        else:
            assert opened.matching_at(row).tolist() == whole.matching_at(number).tolist()
            assert opened.tie_breaking_at(row).tolist() == whole.tie_breaking_at(number).tolist()
    assert opened.matching_at(opened.last).tolist() == whole.matching_at(whole.best_iteration).tolist()
    return set(numbers.tolist())


@pytest.mark.parametrize("iteration", [301, 352, 17_777, LAST])
def test_an_opened_iteration_is_the_runs_own_with_or_without_checkpoints(runs, iteration):
    run, whole = runs
    opened = opened_at(run.result(), iteration, run.checkpoints)
    assert {iteration - 1, iteration} <= agrees(opened, whole)
    assert opened.rows["detailed"][opened.is_single & (opened.rows["iteration"] == iteration)].all()
    assert contents(opened) == contents(opened_at(run.result(), iteration))


def test_gains_and_tallies_cover_the_whole_run_and_are_saved(runs):
    run, whole = runs
    result = read_run_file(write_run(run.result()))
    records = np.flatnonzero(np.diff(np.maximum.accumulate(whole.sizes), prepend=0))
    assert list(result.trace.gains) == run.growth() == [(at, whole.sizes[at]) for at in records]
    assert records[-1] > 300 and set(records.tolist()) <= agrees(opened_at_gains(result), whole)
    change, is_best = np.diff(whole.sizes, prepend=0), whole.rows["best_iteration"] == whole.rows["iteration"]
    for move in (Move.ADJUSTMENT, Move.SIDESTEP):
        made = whole.rows["move"] == move
        assert result.trace.tallies[move].tolist() == [
            (made & each).sum() for each in (True, change > 0, change < 0, is_best)
        ]


def test_damaged_tallies_are_refused():
    text = write_run(solve(SPARSE, "tbls-plus", iterations=400))
    for key in ("tallies", "gained_in", "gained_sizes"):
        with pytest.raises(InputError, match="damaged"):
            read_run_file(text.replace(f'"{key}": [', f'"{key}": [7, '))


def test_steering_late_goes_on_from_a_checkpoint_as_if_from_the_seed():
    def state(run):
        return contents(run.trace()), run.search.tie_breaking.order.tolist(), run.trace().tallies.tolist()

    first = watched()
    late = (HandMove(20_000, (int(first.search.tied[5]),)), HandMove(25_000, ()))
    steered = watched(moves=late, earlier=first)
    assert state(steered) == state(watched(moves=late)) != state(first)
    assert state(watched(earlier=steered)) == state(first)
    opened = opened_at(steered.result(), 25_000, steered.checkpoints)
    assert opened.rows["move"][opened.rows["iteration"] == 25_000].tolist() == [Move.HAND_DISRUPTION]
    agrees(opened, watched(moves=late, whole=True).trace())


def test_checkpoints_keep_to_their_budget_and_stay_spread_out(monkeypatch):
    monkeypatch.setattr(checkpoints, "BUDGET_BYTES", 1_500_000)
    run = Run(SPARSE, Settings("tbls-e-plus", iterations=600_000), detail=Detail(0, 10))
    run.finish()
    kept = [each.iteration for each in run.checkpoints.kept]
    assert run.checkpoints.nbytes <= 1_500_000 and np.diff([0, *kept, 600_000]).max() < 150_000


def test_a_log_that_this_search_would_not_repeat_is_left_as_it_is():
    text = write_run(solve(SPARSE, "tbls-plus", iterations=LAST))
    other = read_run_file(text.replace('"seed": 0', '"seed": 1'))
    assert opened_at_gains(other) is other.trace
