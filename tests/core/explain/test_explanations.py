import pytest
from hypothesis import given

from tbls_core import solve
from tbls_core.explain.changes import changes_between
from tbls_core.explain.choices import choice_counts, lotteries
from tbls_core.explain.why_not import Explainer
from tbls_core.files import read_instance
from tbls_core.files.samples import load_sample
from tbls_core.model.allocation import Allocation
from tbls_core.model.edits import Edits, edited
from tests.core.model.test_situations import instance_of
from tests.small import Definition, instances


def allocation_of(result):
    return Allocation.of(result.instance, result.pairs)


def explained(instance, name, seed=0):
    summary, reasons = Explainer(allocation_of(solve(instance, seed=seed))).explain(instance.names.index(name))
    return summary, [(reason.kind, reason.detail) for reason in reasons]


@given(instances())
def test_every_preferred_option_has_a_true_reason(instance):
    result, definition = solve(instance, iterations=5), Definition(instance)
    partner, explainer = dict(result.pairs), Explainer(allocation_of(result))
    for agent, u in enumerate(instance.left):
        reasons, ranks = explainer.explain(agent).reasons, definition.left[u]
        assert [reason.option for reason in reasons] == [w for w in ranks if ranks[w] < ranks.get(partner.get(u), 99)]
        for w, kind, *_ in reasons:
            held = [definition.right[w][v] for v, x in result.pairs if x == w]
            assert len(held) == definition.capacity[w]
            indifferent = all(rank == 1 for ranks in definition.right.values() for rank in ranks.values())
            assert (kind == ("Taken" if indifferent else "Lost on a tie")) == (definition.right[w][u] in held)
            assert (kind == "No places") == (not held)


def test_why_a_place_is_empty():
    assert explained(instance_of("a place left empty"), "Y") == (
        "Y is unmatched, because nobody on the list is available.",
        [("Prefers another", "a has X, ranked above Y.")],
    )


def test_why_someone_is_unplaced():
    assert explained(instance_of("several empty lists"), "a") == ("a is unmatched, having listed nobody.", [])
    assert explained(instance_of("capacity zero"), "a")[1] == [("No places", "X has no places.")]
    assert (
        explained(instance_of("a capacity for each place"), "b")[0]
        == "b is matched with Y, and would have preferred 1 other."
    )
    full = read_instance("a: X\nb: X\nc: X\n\nX 2: a b c")
    assert explained(full, "c")[1] == [("Full", "X is full, and ranks all 2 whom it has above c.")]
    tie = instance_of("a tie decides")
    (winner, _), *_ = solve(tie).pairs
    loser = "b" if winner == "a" else "a"
    assert explained(tie, loser)[1] == [("Taken", f"X has {winner}. It has no preferences, so the allocation decided.")]
    tie = read_instance("a: X\nb: X\nc: X\n\nX: (a b) c")
    (winner, _), *_ = solve(tie).pairs
    loser = "b" if winner == "a" else "a"
    assert explained(tie, loser)[1] == [
        ("Lost on a tie", f"X ranks {loser} equal with {winner}, and the tie went the other way.")
    ]


def test_only_options_above_the_partner_are_said_not_to_list_back():
    instance = read_instance("a: V W (X Y) Z\nb: W\n\nV:\nW: b a\nX:\nY: a\nZ:")
    assert explained(instance, "a")[1] == [
        ("Not listed back", "V does not list a."),
        ("Prefers another", "W has b, ranked above a."),
    ]


def test_choices_are_counted_and_long_lists_grouped():
    assert choice_counts(allocation_of(solve(load_sample("residents"))), 0) == {"1": 11, "2": 3}
    for sample, side in (("hospitals-1000", 1), ("marriage-1000", 0)):
        result = solve(load_sample(sample))
        counts = choice_counts(allocation_of(result), side)
        assert len(counts) <= 8 and sum(counts.values()) == result.size
        assert list(counts)[-1].endswith(str((result.metrics.worst_left_rank, result.metrics.worst_right_rank)[side]))


def test_lotteries(table_1):
    sizes = lotteries(table_1).sizes
    assert (len(sizes), sizes.min(), sizes.max()) == (200, 2, 4)
    assert sizes.mean() == pytest.approx(3, abs=0.15)


def test_who_gains_and_loses_by_a_change():
    instance = read_instance("a: X Y\nb: X Y\nc: X\nd: Z\n\nX: a b c\nY: a b\nZ: d")
    before = allocation_of(solve(instance))

    def effects(**edits):
        after = allocation_of(solve(edited(instance, Edits(**edits))))
        return [(change.name, change.shift, change.why) for change in changes_between(before, after)]

    assert effects(capacities={"X": 3}) == [
        ("b", "Better choice", "X has more seats."),
        ("c", "Now placed", "X has more seats."),
    ]
    assert effects(withdrawn=["a"]) == [("b", "Better choice", "a left X."), ("a", "Withdrew", "")]
    assert effects(capacities={"X": 0}) == [
        ("b", "No longer placed", "Made room at Y for a."),
        ("a", "Worse choice", "X was closed."),
    ]
    assert effects(lists={"d": [], "e": [["Z"]]}) == [
        ("d", "No longer placed", "Z is no longer on their list."),
        ("e", "Joined", ""),
    ]
    assert effects(barred={("b", "Y"): True}) == [("b", "No longer placed", "Now barred from Y.")]
