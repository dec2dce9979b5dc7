import networkx as nx
import pytest
from hypothesis import given

from tbls_core import Instance, solve
from tbls_core.files.samples import load_sample
from tests.small import Definition, instances


@given(instances())
def test_the_frame_and_the_graph_hold_the_matching_and_the_ranks(instance):
    result, ranks = solve(instance, iterations=5), Definition(instance)
    frame, graph = result.to_frame(), result.to_networkx()
    assert tuple(frame["left"]) == instance.left
    assert frame.dropna().to_numpy().tolist() == [[u, w, ranks.left[u][w], ranks.right[w][u]] for u, w in result.pairs]
    assert len(graph) == len(instance.names) and nx.is_bipartite(graph)
    assert {(u[1], w[1]): about for u, w, about in graph.edges(data=True)} == {
        (u, w): {"left_rank": rank, "right_rank": ranks.right[w][u], "matched": (u, w) in result.pairs}
        for u, own in ranks.left.items()
        for w, rank in own.items()
    }


@pytest.mark.parametrize("algorithm", ["tbls", "tbls-plus", "best", "gs", "hpa"])
def test_the_history_replays_to_the_result(algorithm):
    result = solve(load_sample("residents"), algorithm, iterations=400)
    history, pairs, seen = result.history(), set(), []
    for row in history.itertuples():
        pairs = pairs - set(row.removed) | set(row.added)
        assert len(pairs) == row.size
        seen.append(pairs)
    assert set(result.pairs) in seen
    assert history.iloc[-1][["iteration", "best_size"]].tolist() == [result.iterations, result.size]


def test_names_stay_text_in_a_notebook_and_may_be_on_both_sides():
    instance = Instance.from_dict({"left": {"<i>": ["<i>"]}, "right": {"<i>": ["<i>"]}})
    result = solve(instance)
    assert list(result.to_networkx().edges) == [(("left", "<i>"), ("right", "<i>"))]
    for shown in (instance._repr_html_(), result._repr_html_()):
        assert "&lt;i&gt;" in shown and "<i>" not in shown
    assert len(load_sample("marriage-1000")._repr_html_()) < 4000
