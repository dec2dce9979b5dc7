import csv
import io
import random
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from tbls_core import generate
from tbls_core.experiments.plan import Plan, contenders, grid
from tbls_core.experiments.rows import mark_of
from tbls_core.experiments.rule_moves import pack_moves, unpack_moves
from tbls_core.experiments.table import continued, growth_of, lines_of, read_table, timed_growth_of, write_table
from tbls_core.files.samples import load_sample
from tbls_core.model.errors import InputError
from tbls_core.runs.hand_moves import RuleMove
from tbls_core.teaching.trials import trial
from tests.core.experiments.test_plan import rows_of

SAVED = Path(__file__).parents[2] / "saved" / "runs-v4.csv"
SAVED_5 = SAVED.with_name("runs-v5.csv")
TEXT = SAVED.read_text(encoding="utf-8")
ROWS = read_table(TEXT.encode())[0]
ROWS_2 = read_table(SAVED.with_name("runs-v2.csv").read_bytes())[0]
ROWS_3 = read_table(SAVED.with_name("runs-v3.csv").read_bytes())[0]
ROWS_5 = read_table(SAVED_5.read_bytes())[0]
OLD_ROWS = read_table(SAVED.with_name("runs-v1.csv").read_bytes())[0]


def test_the_saved_table_of_version_1_opens_whole():
    assert len(OLD_ROWS) == 8
    first, unstable = OLD_ROWS[0], OLD_ROWS[-1]
    assert (first.title, first.size, growth_of(first)) == ("The paper's Table 1", 4, [(0, 2), (1, 3), (2, 4)])
    assert unstable.recipe | {"seed": 0} == {"n": 30, "m": 5, "p1": 0.7, "p2": 0.5, "ties": "short", "seed": 0}
    assert (unstable.algorithm, unstable.iterations, unstable.stable, unstable.size) == ("mca", 3, False, None)
    assert (first.goal, first.first_choices, first.left_rank_sum) == (None, None, None)
    assert read_table(write_table(OLD_ROWS).encode()) == (OLD_ROWS, [])


@pytest.mark.parametrize("rows", [ROWS_2, ROWS_3, ROWS], ids=["2", "3", "4"])
def test_the_saved_tables_of_later_versions_open_whole(rows):
    best = rows[1]
    assert (len(rows), best.settings.goal, best.size, best.first_choices, best.left_rank_sum) == (8, "ranks", 4, 3, 6)
    assert [size for _, size in timed_growth_of(rows[0])] == ([] if rows is ROWS_2 else [2, 3, 4])
    assert rows[-2].recipe.get("left_capacity") == (2 if rows is ROWS else None)
    assert read_table(write_table(rows).encode()) == (rows, [])


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
@pytest.mark.parametrize(
    ("saved", "rows"),
    [
        ("runs-v1.csv", OLD_ROWS),
        ("runs-v2.csv", ROWS_2),
        ("runs-v3.csv", ROWS_3),
        ("runs-v4.csv", ROWS),
        ("runs-v5.csv", ROWS_5),
    ],
)
def test_a_table_of_any_version_and_with_any_line_ends_is_carried_on(tmp_path, saved, rows, line_end):
    path = tmp_path / "runs.csv"
    path.write_bytes(SAVED.with_name(saved).read_bytes()[:-9].replace(b"\n", line_end))
    path.chmod(0o640)
    with continued(path) as (found, file):
        assert found == rows[:-1]
        file.write(lines_of(rows[-1:]).encode())
    assert path.read_bytes() == write_table(rows).encode()
    assert list(tmp_path.iterdir()) == [path] and path.stat().st_mode & 0o777 == 0o640


def test_a_comparison_saved_then_is_not_done_again():
    plan = Plan(grid({"n": [30], "m": [5], "p1": [0.7]}), contenders(["tbls", "mca"], {"iterations": [3]}), 2)
    assert not list(plan.tasks({row.key for row in OLD_ROWS}))


@pytest.mark.parametrize("title", ["=1+1", "'quoted", 'a, "b"; Zoë'])
def test_a_title_comes_back_and_is_no_formula(title):
    rows = rows_of(Plan(replace(load_sample("table-1"), title=title), contenders(["tbls"], {}), 1))
    text = write_table(rows)
    assert read_table(text.encode()) == (rows, []) and rows[0].title == title
    assert not any(cell.startswith("=") for line in csv.reader(io.StringIO(text)) for cell in line)


def test_a_table_that_other_programs_saved_again():
    frame = pd.read_csv(SAVED)
    assert read_table(frame.to_csv().encode()) == (ROWS, [])
    european = frame.iloc[::-1, ::-1].to_csv(sep=";", decimal=",", index=False, lineterminator="\r\n")
    assert read_table(f"My runs\r\n\r\n{european.replace('True', 'TRUE')}".encode("utf-16")) == (ROWS[::-1], [])


def test_a_cut_line_and_repeats_are_left_out_with_a_note():
    assert read_table(TEXT[:-30].encode()) == (ROWS[:-1], ["Line 9 is cut short, and was left out."])
    assert read_table(TEXT[:-1].encode()) == (ROWS, [])
    rows, (note,) = read_table(write_table(ROWS + ROWS[:2]).encode())
    assert rows == ROWS and note.startswith("2 of the rows repeat")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",cost,", ",price,", "no column 'cost'"),
        (",tbls,", ",,", "Line 2: algorithm must be text"),
        (",tbls,", f",{'x' * 101},", "Line 2: The name of an algorithm must be one line"),
        (",0.05,", ",5,", "Line 2: The disruption probability must be"),
        (",True,4,", ",True,four,", "Line 2: size must be a whole number"),
        (",True,4,", ",True,,", "Line 2: a stable run needs"),
        (",0.7,", ",1.7,", "Line 6: p1 must be a number from 0 to 1"),
        ("0.000606 ", "", "a time for each step of growth"),
        ("0=2", "0-2", "growth must be like"),
        (",4\n", ",6\n", "If a later release wrote the file"),
        (",4\n", ",4\nTotal,8\n", "Line 3: this is not a run"),
        (TEXT, "", "not a table of runs"),
    ],
)
def test_a_fault_is_named(old, new, message):
    with pytest.raises(InputError, match=message):
        read_table(TEXT.replace(old, new, 1).encode())


def test_a_file_cut_at_any_byte_is_carried_on_to_the_same_table(tmp_path):
    path, text = tmp_path / "runs.csv", SAVED_5.read_text(encoding="utf-8")
    for cut in range(len(text) + 1):
        path.write_bytes(text.encode()[:cut])
        with continued(path) as (rows, file):
            assert len(rows) == max(text[:cut].count("\n") - 1, 0)
            file.write(lines_of(ROWS_5[len(rows) :]).encode())
        assert path.read_text(encoding="utf-8") == text


def test_another_file_or_one_in_use_is_left_alone(tmp_path):
    (tmp_path / "mine.csv").write_text("Name,Choice")
    with pytest.raises(InputError, match="left alone"), continued(tmp_path / "mine.csv"):
        pass
    assert (tmp_path / "mine.csv").read_text() == "Name,Choice"
    pytest.importorskip("fcntl")
    with continued(tmp_path / "a.csv"), pytest.raises(InputError, match="Another"), continued(tmp_path / "a.csv"):
        pass


def test_the_saved_table_of_version_5_has_files_a_rule_and_another_programs_algorithm():
    rows, notes = read_table(SAVED_5.read_bytes())
    assert write_table(rows) == SAVED_5.read_text(encoding="utf-8") and not notes
    assert {row.file for row in rows} == {"a.json", "b.json"}
    assert {(row.algorithm, row.rule_in) for row in rows} == {("tbls", None), ("first", "tbls"), ("annealer", None)}
    for row in rows:
        instance = generate(**row.recipe)
        assert mark_of(instance) == row.instance
        if row.rule_in:
            assert trial(instance, row.settings, unpack_moves(row.rule_moves)).size == row.size


def test_a_table_may_name_any_algorithm_whatever_its_settings():
    (row, *_), _ = read_table(TEXT.replace(",tbls,3000,,0.05,", ",'=My SA (v2),3000,,7,", 1).encode())
    assert (row.algorithm, row.disruption_probability, row.contender.is_foreign) == ("=My SA (v2)", 7, True)
    with pytest.raises(InputError, match="not one of the algorithms here"):
        _ = row.settings


@pytest.mark.parametrize("text", ["", "AAAA", "eJw", "é", "eJxjYBgFo2AUjAIAAwQ"])
def test_damaged_moves_are_named(text):
    with pytest.raises(InputError, match="rule_moves"):
        unpack_moves(text)


def test_moves_that_would_not_fit_in_a_spreadsheets_cell_are_left_out():
    chance = random.Random(0)
    moves = tuple(RuleMove(at, (chance.randrange(10**6),), "mine") for at in range(1, 20_001))
    assert pack_moves(moves) is None and unpack_moves(pack_moves(moves[:3000])) == moves[:3000]
