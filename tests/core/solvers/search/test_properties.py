"""What holds after every iteration, on any small instance and with any settings."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tbls_core import generate
from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.metrics import measure
from tbls_core.runs.events import Event, Move
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.settings import Settings
from tbls_core.solvers.search.run import Run
from tests.core.solvers.search.views import ends, live_matching, model_at, model_of, steps_of, stepwise, ticket_holders
from tests.small import Definition, couples_of, instances

PUBLISHED = ("tbls-e", "tbls")
tiny = instances() | instances(one_to_one=True) | instances(4, several_each=True)
# Tiny instances mostly stop at once; these sparse ones keep the search going.
harder = st.builds(
    generate,
    n=st.integers(8, 20),
    m=st.none() | st.integers(4, 8),
    p1=st.sampled_from([0.7, 0.8]),
    p2=st.sampled_from([0.3, 0.8]),
    ties=st.sampled_from(["short", "long"]),
    seed=st.integers(0, 10**6),
)
several_each = st.builds(
    generate,
    n=st.integers(8, 16),
    m=st.integers(6, 8),
    p1=st.just(0.6),
    p2=st.just(0.8),
    seed=st.integers(0, 10**6),
    left_capacity=st.integers(2, 3),
)


@st.composite
def runs(draw, source=tiny | harder | several_each, algorithms=(*PUBLISHED, "tbls-plus", "tbls-e-plus")):
    instance = draw(source)
    settings = Settings(
        algorithm=draw(st.sampled_from([name for name in algorithms if ALGORITHMS[name].fits(instance)])),
        seed=draw(st.integers(0, 10**6)),
        iterations=20,
        disruption_probability=draw(st.sampled_from([0.05, 0.5])),
        disrupted_left=draw(st.sampled_from([None, 3])),
        disrupted_right=draw(st.sampled_from([None, 3])),
        repair_budget=draw(st.sampled_from([None, 0, 4])),
        proposing=draw(st.sampled_from(["left", "right"])),
    )
    entries, moves = range(len(instance.lists.owner)), ()
    if entries and draw(st.booleans()):
        promotions = st.lists(st.sampled_from(entries), min_size=1, max_size=3, unique=True).map(tuple)
        moves = tuple(HandMove(at, draw(promotions)) for at in sorted(draw(st.sets(st.integers(0, 5), max_size=3))))
    return Run(instance, settings, moves)


@given(runs())
def test_stable_after_every_iteration(run):
    definition = Definition(run.instance)
    for _ in stepwise(run):
        assert not definition.blocking_pairs(couples_of(run.instance, live_matching(run)))
        model = model_of(run.instance, live_matching(run), run.search.tie_breaking.order)
        assert all(len(model.M[v]) <= model.b[v] for v in model.V)
        assert not any(model.blocks(u, w) for u in model.U for w in model.S[u]), "unstable under the tie-breaking"


@given(runs(tiny))
def test_never_above_the_optimum(run):
    run.finish()
    result, definition = run.result(), Definition(run.instance)
    stable = definition.stable_matchings()
    optimum = max(map(len, stable))
    assert result.pairs in stable
    assert result.trace.sizes.max() <= optimum <= result.upper_bound <= run.instance.largest_matching_size
    assert run.instance.largest_matching_size == max(map(len, definition.matchings()))
    assert not result.optimal or result.size == optimum


@given(runs())
def test_the_replayed_log_equals_the_live_state(run):
    live = [(live_matching(run), run.search.tie_breaking.order.copy()) for _ in stepwise(run)]
    trace = run.trace()
    for iteration, (matching, order) in enumerate(live):
        assert trace.matching_at(iteration).tolist() == matching.tolist()
        assert trace.tie_breaking_at(iteration).tolist() == order.tolist()
        metrics = measure(run.instance, matching)
        assert (trace.sizes[iteration], trace.costs[iteration]) == (metrics.size, metrics.sex_equality_cost)


@given(runs(algorithms=PUBLISHED))
def test_the_result_is_the_last_matching_with_the_highest_evaluation(run):
    run.finish()
    result, scores = run.result(), []
    for iteration in range(result.iterations + 1):
        model = model_at(run.instance, result.trace, iteration)
        model.big_m = result.trace.big_m
        scores.append(model.evaluation())
    np.testing.assert_allclose(result.trace.evaluations, scores)
    best = max(range(len(scores)), key=lambda i: (scores[i], i))
    assert result.trace.best_iteration == best
    assert result.matching.tolist() == result.trace.matching_at(best).tolist()


@given(runs())
def test_the_kept_weights_are_those_of_the_balanced_set(run):
    for _ in stepwise(run):
        model = model_of(run.instance, live_matching(run), run.search.tie_breaking.order)
        holders = [f for f, _ in model.obtain_adjustments()]
        assert ticket_holders(run) == [holders.count(v) for v in model.V]


@given(runs(algorithms=PUBLISHED))
def test_each_iteration_is_one_that_the_paper_allows(run):
    """Plays the detailed steps on the transcription, which must agree with each of them."""
    run.finish()
    trace, instance = run.trace(), run.instance
    for iteration in range(1, min(trace.iterations, 8) + 1):
        before, after = (model_at(instance, trace, i) for i in (iteration - 1, iteration))
        steps = steps_of(run.result(), iteration)
        assert [step for step in steps if step[0] <= Event.REMOVED] == trace.events(iteration)
        check_refinement(run, before, after, trace.rows[iteration], steps)
        before.S = after.S
        for event, subject in steps:
            if event is Event.BLOCKING:
                assert before.blocks(*ends(instance, subject))
            elif event is Event.LEFT:
                before.disconnect(*ends(instance, subject))
            elif event is Event.JOINED:
                before.connect(*ends(instance, subject))
            elif event is Event.FELL_BACK:
                before.M = [set() for _ in before.V]
        assert before.M == after.M
        assert trace.rows["fell_back"][iteration] == ((Event.FELL_BACK, -1) in steps)
        assert trace.rows["repairs"][iteration] == sum(event is Event.BLOCKING for event, _ in steps)


def check_refinement(run, before, after, row, steps):
    allowed = [adjustment for own in before.all_adjustments().values() for adjustment in own]
    if run.settings.algorithm == "tbls-e" and (bias := before.bias()):
        allowed = [(f, x) for f, x in allowed if (f in before.U) == (bias < 0)] or allowed
    assert {ends(run.instance, entry)[::-1] for event, entry in steps if event is Event.CANDIDATE} == set(allowed)
    if by_hand := dict(run.moves).get(row["iteration"]):
        available = [adjustment for own in before.all_adjustments().values() for adjustment in own]
        promotions = [ends(run.instance, entry)[::-1] for entry in by_hand]
        is_adjustment = len(promotions) == 1 and promotions[0] in available
        assert row["move"] == (Move.HAND_ADJUSTMENT if is_adjustment else Move.HAND_REORDER)
        for f, x in reversed(promotions):
            before.adjust(f, x)
        assert before.S == after.S
        return
    assert (row["move"] == Move.FORCED_DISRUPTION) == (not allowed)
    if row["move"] == Move.ADJUSTMENT:
        x, f = ends(run.instance, row["adjusted"])
        assert (f, x) in allowed
        before.adjust(f, x)
        assert before.S == after.S
    else:
        disrupted = {agent for event, agent in steps if event is Event.DISRUPTED}
        counts = (len(disrupted & set(before.U)), len(disrupted & set(before.W)))
        assert counts == run.settings.disrupted(run.instance)
        assert {v for v in before.V if before.S[v] != after.S[v]} <= disrupted
