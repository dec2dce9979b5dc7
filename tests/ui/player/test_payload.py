import re
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given

from tbls_core import solve
from tbls_core.files.samples import load_sample
from tbls_ui.player.assets import script
from tbls_ui.player.ordering import crossings, drawing_order
from tests.small import instances


@given(instances())
def test_the_order_has_each_agent_once_and_no_matched_pairs_crossing(instance):
    matching, lists = solve(instance, iterations=5).matching, instance.lists
    order = drawing_order(instance, matching)
    assert sorted(order[: lists.left_count]) == list(range(lists.left_count))
    assert sorted(order) == list(range(len(instance.names)))
    assert crossings(instance, order, matching) == 0
    row = np.argsort(order)
    lines = [(row[lists.owner[pair]], row[lists.other[pair]]) for pair in range(lists.pair_count)]
    assert crossings(instance, order) == sum((a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(lines, 2))


@pytest.mark.parametrize("name", ["lottery", "residents", "projects", "marriage-100"])
def test_the_order_cuts_crossings(name):
    instance = load_sample(name)
    order = drawing_order(instance, solve(instance).matching)
    assert crossings(instance, order) < 0.8 * crossings(instance, np.arange(len(instance.names)))


@pytest.mark.parametrize("entry", ["component.js", "replay.js", "page.js", "download.js", "keeper.js"])
def test_the_joined_modules_import_nothing_and_share_no_name(entry):
    source = script(entry)
    names = re.findall(r"^(?:export )?(?:async )?(?:function|class|const|let) (\w+)", source, re.MULTILINE)
    assert ("Player" in names) == (entry in ("component.js", "replay.js")) and len(names) > 3
    assert [name for name, count in Counter(names).items() if count > 1] == []
    assert not re.search(r"^import ", source, re.MULTILINE)
