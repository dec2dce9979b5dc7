from tbls_core import generate, solve
from tbls_core.explain.cycles import cycles_in, revisits
from tbls_core.files.samples import load_sample


def test_the_four_moves_that_stall_a_search_of_a_thousand_are_found():
    result = solve(generate(1000, p1=0.99, p2=0.9))
    trace, lists, names = result.trace, result.instance.lists, result.instance.names
    first, second, *_ = found = cycles_in(trace)
    moves = [
        {(names[lists.other[entry]], names[lists.owner[entry]]) for entry in each.entries} for each in (first, second)
    ]
    assert moves == [{("w850", "m760"), ("w582", "m760")}, {("w570", "m434"), ("w303", "m434")}]
    assert (first.rows > 300).sum() + (second.rows > 300).sum() == 1478
    rows = [row for cycle in found for row in cycle.rows.tolist()]
    assert len(rows) == len(set(rows))
    for cycle in found:
        assert set(trace.rows["adjusted"][cycle.rows].tolist()) == set(cycle.entries)
        assert set() < set(cycle.beginnings) <= set(cycle.rows)


def test_a_search_that_only_gains_has_no_cycle_and_revisits_nothing(table_1):
    trace = solve(table_1).trace
    assert cycles_in(trace) == [] and not revisits(trace).any()
    assert cycles_in(solve(table_1, "gs").trace) == cycles_in(solve(load_sample("projects"), "best").trace) == []


def test_a_revisit_is_a_matching_that_was_seen_before():
    trace = solve(load_sample("residents"), iterations=300).trace
    seen = [tuple(trace.matching_at(row)) for row in range(trace.last + 1)]
    expected = [matching in seen[:row] for row, matching in enumerate(seen)]
    assert revisits(trace).tolist() == expected and 0 < sum(expected) < 300
