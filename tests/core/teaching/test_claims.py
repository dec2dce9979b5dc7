"""What the lessons claim, on random instances and by brute force."""

from itertools import permutations

from hypothesis import given, settings
from hypothesis import strategies as st

from tbls_core import generate, solve
from tbls_core.model.lists import NOBODY
from tbls_core.teaching.arguments import ARGUMENTS, proposals
from tbls_core.teaching.lying import best_by_lying, is_better, matching_after_lie
from tbls_core.teaching.trials import partner_entry
from tests.small import Definition, couples_of, instances


def classic_instances(most):
    sizes, missing = st.integers(2, most), st.sampled_from([0, 0.1, 0.3])
    generated = st.builds(
        lambda n, p1, seed: generate(n, p1=p1, p2=0, seed=seed), sizes, missing, st.integers(0, 10**6)
    )
    return generated.filter(lambda instance: instance.lists.pair_count)


@given(classic_instances(5))
def test_it_ends_is_stable_and_rules_out_only_impossible_pairs(instance):
    history, stable = proposals(instance), Definition(instance).stable_matchings()
    assert len({proposal.pair for proposal in history}) == len(history) <= instance.lists.pair_count
    final = couples_of(instance, history[-1].matching)
    assert final in stable and final == solve(instance, "gs").pairs
    ends, is_stable, is_best = (argue(instance) for argue in ARGUMENTS.values())
    assert f"after {len(history)} proposal" in ends[-1].text
    assert not set(couples_of(instance, is_best[-1].struck)) & set().union(*stable)
    ranks, partner = Definition(instance).left, dict(final)
    envied = {(u, w) for u in ranks for w in ranks[u] if ranks[u][w] < ranks[u].get(partner.get(u), 99)}
    assert {couples_of(instance, step.marks["refused"])[0] for step in is_stable[1:-1]} == envied
    for step in is_best[1:-1]:
        (rival,), before = step.marks["blocking"], step.struck[:-1]
        assert set(range(instance.lists.start[instance.lists.owner[rival]], rival)) <= set(before)


@given(instances(ties_allowed=False))
def test_without_ties_the_same_agents_are_left_out_of_every_stable_matching(instance):
    stable = Definition(instance).stable_matchings()
    assert len({tuple(sorted(name for couple in matching for name in couple)) for matching in stable}) == 1


@settings(max_examples=15)
@given(classic_instances(3))
def test_a_proposer_never_gains_by_lying_and_a_receiver_gets_the_best_stable_partner(instance):
    honest, mirrored = (solve(instance, "gs", proposing=side).matching for side in ("left", "right"))
    for agent in range(len(instance.names)):
        true_list = [name for (name,) in instance.ties(agent)]
        lists = (stated for length in range(len(true_list) + 1) for stated in permutations(true_list, length))
        entries = {partner_entry(instance, matching_after_lie(instance, agent, stated), agent) for stated in lists}
        best = min(entries - {NOBODY}, default=NOBODY)
        assert best == best_by_lying(instance, agent)
        assert best == partner_entry(instance, honest if agent < len(instance.left) else mirrored, agent)
        assert not is_better(instance, partner_entry(instance, honest, agent), best)


@given(instances(most=4))
def test_each_kind_of_stability_implies_the_weaker_and_only_the_weakest_must_exist(instance):
    weak, strong, super_ = (
        set(map(tuple, Definition(instance).stable_matchings(k))) for k in ("weak", "strong", "super")
    )
    assert super_ <= strong <= weak != set()
