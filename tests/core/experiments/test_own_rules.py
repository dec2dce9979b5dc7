import sys
from dataclasses import replace

import pytest

from tbls_core import generate, solve
from tbls_core.experiments.own_rules import RuleSettings, read_rule
from tbls_core.experiments.plan import Plan, contenders, in_the_same_time
from tbls_core.experiments.rule_moves import unpack_moves
from tbls_core.experiments.summary import frame_of
from tbls_core.model.errors import InputError
from tbls_core.teaching.trials import trial
from tests.core.experiments.test_plan import rows_of

INSTANCE = generate(30, p1=0.88, p2=0.8, seed=1)
RULES = """
import random
from dataclasses import dataclass

import numpy as np

calls = []

def first(moment):
    return moment.adjustments[0] if moment.adjustments else None

def forgetful(m):
    calls.append(m.iteration)
    assert len(calls) == m.iteration
    return random.choice([*m.adjustments, None]) if np.random.random() < 0.9 else None

def made(seed, tenure=3):
    chance = random.Random(seed)
    return lambda moment: chance.choice([*moment.adjustments, None])

@dataclass
class Counting:
    count: int = 0

    def __call__(self, moment):
        self.count += 1
        return first(moment) if self.count % 3 else None

def raises(moment):
    return 1 / (3 - moment.iteration) and None

def exits(moment):
    raise SystemExit(4)

def misnamed(s):
    return first

def makes_nothing(seed):
    pass
"""


@pytest.fixture(autouse=True)
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "mine.py").write_text(RULES)
    return tmp_path / "mine.py"


def plan_for(function, search="tbls", **values):
    rules = [RuleSettings(search, rule=read_rule(f"mine.py:{function}"))]
    return Plan(INSTANCE, contenders([], {"iterations": [25], **values}, rules=rules), 2)


@pytest.mark.parametrize("function", ["first", "forgetful", "made", "Counting"])
def test_any_kind_of_rule_repeats_itself_and_its_row_plays_without_it(function):
    plan = plan_for(function)
    rows, again = rows_of(plan), rows_of(plan)
    assert {row.key for row in rows} == plan.keys() and rows[0].rule_moves != rows[1].rule_moves
    assert [row.rule_moves for row in rows] == [row.rule_moves for row in again]
    for row in rows:
        result = trial(INSTANCE, row.settings, unpack_moves(row.rule_moves))
        assert (row.algorithm, row.size, row.cost) == (function, result.size, result.sex_equality_cost)


def test_it_is_the_run_that_the_library_gives():
    row = rows_of(plan_for("first", "tbls-e"))[1]
    result = solve(INSTANCE, "tbls-e", 1, 25, choose=lambda moment: next(iter(moment.adjustments), None))
    assert row.rule_in == "tbls-e" and unpack_moves(row.rule_moves) == result.moves


def test_a_timed_run_that_outlasts_its_log_is_repeated_by_its_moves():
    (settings,) = in_the_same_time(plan_for("made").contenders, 1000)
    (row,) = rows_of(Plan(INSTANCE, (replace(settings, iterations=700),), 1))
    (untimed, _) = rows_of(plan_for("made", iterations=[700]))
    assert row.iterations_done == 700 and (row.size, row.rule_moves) == (untimed.size, untimed.rule_moves)


def test_an_edited_file_is_another_contender(mine):
    before = rows_of(plan_for("first"))
    mine.write_text(RULES.replace("[0]", "[-1]"))
    plan = plan_for("first")
    assert len(list(plan.tasks({row.key for row in before}))) == 2
    names = frame_of(before + rows_of(plan))["contender"].cat.categories
    assert len(names) == 2 and all(name.startswith("first, code = r") for name in names)


def test_a_rule_takes_the_searchs_settings_but_for_the_chance_of_a_disruption():
    rules = [RuleSettings(rule=read_rule("My rule=mine.py:first"))]
    settings = contenders(["tbls"], {"disruption_probability": [0, 0.5], "disrupted_left": [1, 2]}, rules=rules)
    assert [each.rule.name for each in settings if isinstance(each, RuleSettings)] == ["My rule"] * 2
    assert len(settings) == 6


def test_a_rule_may_import_the_files_beside_it(tmp_path):
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules" / "beside_the_rule.py").write_text(RULES)
    (tmp_path / "rules" / "short.py").write_text("from beside_the_rule import first")
    assert read_rule("rules/short.py:first").name == "first"


@pytest.mark.parametrize(
    ("function", "message"),
    [
        ("raises", r"raises failed on Random SMTI, n = 30, with the seed 0. mine.py, line \d+: ZeroDivisionError"),
        ("exits", "SystemExit: 4"),
        ("misnamed", "must call its argument seed"),
        ("makes_nothing", "must return a function"),
        ("frist", "no function called frist. It has first, forgetful"),
    ],
)
def test_a_rule_that_fails_is_named_with_its_line(function, message):
    with pytest.raises(InputError, match=message):
        rows_of(plan_for(function))


@pytest.mark.parametrize(
    ("specification", "message"),
    [
        ("mine.py", "FILE:FUNCTION"),
        ("other.py:first", "Cannot read other.py"),
        ("gs=mine.py:first", "gs is the name of an algorithm"),
        ("broken.py:first", "broken.py, line 2"),
    ],
)
def test_a_rule_that_cannot_be_read_says_why(tmp_path, specification, message):
    (tmp_path / "broken.py").write_text("x = 1\ndef first(:")
    with pytest.raises(InputError, match=message):
        read_rule(specification)
