import csv
import io
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from tbls_core.experiments.plan import Plan, contenders, grid
from tbls_core.experiments.table import continued, growth_of, lines_of, read_table, timed_growth_of, write_table
from tbls_core.files.samples import load_sample
from tbls_core.model.errors import InputError
from tests.core.experiments.test_plan import rows_of

SAVED = Path(__file__).parents[2] / "saved" / "runs-v4.csv"
TEXT = SAVED.read_text(encoding="utf-8")
ROWS = read_table(TEXT.encode())[0]
ROWS_2 = read_table(SAVED.with_name("runs-v2.csv").read_bytes())[0]
ROWS_3 = read_table(SAVED.with_name("runs-v3.csv").read_bytes())[0]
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
    assert write_table(ROWS) == TEXT


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
@pytest.mark.parametrize(
    ("saved", "rows"),
    [("runs-v1.csv", OLD_ROWS), ("runs-v2.csv", ROWS_2), ("runs-v3.csv", ROWS_3), ("runs-v4.csv", ROWS)],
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
    rows, (note,) = read_table((TEXT + lines_of(ROWS[:2])).encode())
    assert rows == ROWS and note.startswith("2 of the rows repeat")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",cost,", ",price,", "no column 'cost'"),
        (",tbls,", ",fast,", "Line 2: The algorithm must be one of"),
        (",True,4,", ",True,four,", "Line 2: size must be a whole number"),
        (",True,4,", ",True,,", "Line 2: a stable run needs"),
        (",0.7,", ",1.7,", "Line 6: p1 must be a number from 0 to 1"),
        ("0.000606 ", "", "a time for each step of growth"),
        ("0=2", "0-2", "growth must be like"),
        (",4\n", ",5\n", "If a later release wrote the file"),
        (",4\n", ",4\nTotal,8\n", "Line 3: this is not a run"),
        (TEXT, "", "not a table of runs"),
    ],
)
def test_a_fault_is_named(old, new, message):
    with pytest.raises(InputError, match=message):
        read_table(TEXT.replace(old, new, 1).encode())


def test_a_file_cut_at_any_byte_is_carried_on_to_the_same_table(tmp_path):
    path = tmp_path / "runs.csv"
    for cut in range(len(TEXT) + 1):
        path.write_bytes(TEXT.encode()[:cut])
        with continued(path) as (rows, file):
            assert len(rows) == max(TEXT[:cut].count("\n") - 1, 0)
            file.write(lines_of(ROWS[len(rows) :]).encode())
        assert path.read_text(encoding="utf-8") == TEXT


def test_another_file_or_one_in_use_is_left_alone(tmp_path):
    (tmp_path / "mine.csv").write_text("Name,Choice")
    with pytest.raises(InputError, match="left alone"), continued(tmp_path / "mine.csv"):
        pass
    assert (tmp_path / "mine.csv").read_text() == "Name,Choice"
    pytest.importorskip("fcntl")
    with continued(tmp_path / "a.csv"), pytest.raises(InputError, match="Another"), continued(tmp_path / "a.csv"):
        pass
