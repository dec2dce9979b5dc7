import io
import json
from pathlib import Path

import pytest

from tbls_core import generate, load, solve
from tbls_core.files import read_instance
from tbls_core.files.samples import load_sample
from tests.core.files.test_instances import SAVED


def test_the_table_goes_to_output_and_notes_to_error(tbls, tmp_path):
    (tmp_path / "in.txt").write_text("[men]\na: X Y\nb: X\n[women]\nX: a b\nY:")
    status, out, err = tbls("solve in.txt")
    assert status == 0
    assert out.startswith(
        "man  woman  man's choice  woman's choice\n"
        "a    X      1             1\n"
        "b    -      -             -\n"
        "-    Y      -             -\n"
    )
    assert "a lists Y, but Y does not list a" in err
    assert "TBLS with seed 0" in err


def test_every_parameter_reaches_the_search(tbls):
    settings = {
        "algorithm": "tbls-e",
        "seed": 3,
        "iterations": 40,
        "disruption_probability": 0.3,
        "disrupted_left": 2,
        "disrupted_right": 3,
        "repair_budget": 9,
        "size_ratio": 0.5,
        "base": "gs",
        "proposing": "right",
    }
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in settings.items())
    printed = json.loads(tbls(f"solve sample:marriage-1000 --format json {flags}")[1])
    assert printed["settings"] == settings | {"time_limit": None, "goal": None}
    assert list(map(tuple, printed["pairs"])) == solve(load_sample("marriage-1000"), **settings).pairs


def test_a_time_limited_run_says_how_to_repeat_it(tbls):
    assert "--iterations 0" in tbls("solve sample:marriage-1000 --time-limit 0")[2]


def test_generate(tbls, tmp_path):
    assert read_instance(tbls("generate")[1]) == generate()
    assert tbls("generate --preset hrt-small --p2 1 --ties long --seed 2 --format notation -o out.txt")[:2] == (0, "")
    assert load(tmp_path / "out.txt") == generate(100, 10, 0.8, 1, "long", 2)


def test_standard_input(tbls, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("Zoë: X\n\nX 2: Zoë".encode())))
    assert tbls("check -")[:2] == (0, "A valid HRT instance: 1 resident, 1 hospital, 1 acceptable pair.\n")


@pytest.mark.parametrize(
    ("matching", "status", "text"),
    [
        ("m1,w1\nm2,w2", 0, "Stable: 2 pairs and no blocking pair."),
        ("m1,w1\nm4,w2", 1, "Not stable: 1 blocking pair.\n  m2 and w4 would both rather be together."),
        ("m1,w4", 1, "m1 and w4 are paired, but do not both list each other."),
    ],
)
def test_check_a_matching(tbls, tmp_path, matching, status, text):
    (tmp_path / "pairs.csv").write_text(matching)
    printed = tbls("check sample:table-1 pairs.csv")
    assert printed[0] == status
    assert text in printed[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve absent.json", "Cannot read absent.json"),
        ("solve .", "Cannot read ."),
        ("solve sample:nope", "must be one of table-1"),
        ("solve sample:residents --algorithm tbls-e", "one-to-one"),
        ("solve sample:table-1 --iterations -1", "iterations"),
        ("check sample:table-1 absent.csv", "Cannot read absent.csv"),
        ("generate --p1 1.5", "p1"),
        ("generate -o absent/out.json", "Cannot write absent/out.json"),
        ("app --port 99999", "The port"),
    ],
)
def test_bad_input_exits_2_with_one_message(tbls, line, message):
    status, out, err = tbls(line)
    assert (status, out) == (2, "")
    assert err.startswith("tbls: ") and message in err and err.count("\n") == 1


def test_replay_plays_a_run_file_as_it_was_saved(tbls, tmp_path):
    (tmp_path / "run.json").write_bytes((SAVED / "run-v1.json").read_bytes())
    status, out, err = tbls("replay run.json -o out.html")
    assert (status, out) == (0, "")
    assert "seed 5, and 2 moves by hand" in err
    assert "seed 5, and 2 moves by hand" in (tmp_path / "out.html").read_text(encoding="utf-8")
    assert tbls("replay run.json --seed 0") == (
        2,
        "",
        "tbls: A run file is played as it was saved. Leave out --seed.\n",
    )


def test_tables_with_options_through_every_command(tbls, tmp_path):
    (tmp_path / "wishes.csv").write_text("Name,X,Y,Z\na,3,2,3\nb,2,2,1")
    (tmp_path / "places.csv").write_text("Place,Capacity\nX,1\nY,0\nZ,1")
    status, _, err = tbls("solve wishes.csv places.csv")
    assert status == 2 and "Set the option values" in err
    files = "wishes.csv places.csv --values ranks --layout grid,capacities --sides pupils,clubs"
    status, out, err = tbls(f"solve {files} --format csv")
    assert out.splitlines()[:3] == ["pupil,club,pupil's choice,club's choice", "a,X,2,1", "b,Z,1,1"]
    assert "wishes.csv is a grid" in err
    (tmp_path / "pairs.csv").write_text(out)
    assert tbls(f"check {files} --matching pairs.csv")[0] == 0
    assert tbls(f"convert {files} -o all.xlsx")[0] == 0
    assert tbls("check all.xlsx pairs.csv")[0] == 0
    assert load(tmp_path / "all.xlsx") == read_instance(tbls(f"convert {files} --format numbered")[1])


def test_a_refusal_prints_the_columns_and_a_flag_that_settles_it(tbls, tmp_path):
    (tmp_path / "in.csv").write_text("Student,Merit,Choice 1\nAna,2,Oak\nBo,1,Oak")
    status, _, err = tbls("solve in.csv")
    assert status == 2 and "--role Merit=merit\n" in err
    assert [line.split() for line in err.splitlines() if line.startswith("  '")] == [
        ["'Student'", "name"],
        ["'Merit'", "carry"],
        ["'Choice", "1'", "choice", "1"],
    ]
    assert "Bo,Oak,1,1" in tbls("solve in.csv --role Merit=merit --format csv")[1]
    assert "Ana,Oak,1,1" in tbls("solve in.csv --role Merit=ignore --capacity 2 --format csv")[1]
    assert "HEADING=ROLE" in tbls("solve in.csv --role Merit")[2]


def test_the_command_takes_a_mapping(tbls, tmp_path):
    (tmp_path / "in.csv").write_text("Student,Class rank,Choice 1,Choice 2\nAna,2,Oac,\nBo,1,Oak,")
    (tmp_path / "m.json").write_bytes((SAVED / "mapping-v1.json").read_bytes())
    assert "Ana,Oak,1,2" in tbls("solve in.csv --mapping m.json --format csv")[1]
    assert "Give it as the option mapping" in tbls("solve in.csv m.json")[2]


def test_the_command_honours_limits_unless_told_to_run_the_papers_search(tbls, tmp_path):
    assert tbls("solve sample:supervisors --format csv")[0] == 0
    status, out, err = tbls("solve sample:supervisors --algorithm tbls --format csv")
    assert status == 1 and "Dr Adeyemi has 7, over a limit of 4." in err and "--algorithm best" in err
    (tmp_path / "tbls.csv").write_text(out, encoding="utf-8")
    assert tbls("check sample:supervisors tbls.csv")[:2] == (
        1,
        "Over the supervisors' limits:\n  Dr Adeyemi has 7, over a limit of 4.\n",
    )
    (tmp_path / "old.csv").write_text(f"{out}Zed,\nYan,Graphs\n", encoding="utf-8")
    status, _, err = tbls("solve sample:supervisors --keep old.csv")
    assert status == 0 and "Moved: 4 of 12." in err and "proven to be the fewest" in err


def test_solving_separate_instances_together_gets_one_line_of_advice(tbls):
    status, _, notes = tbls("solve sample:table-1 sample:lottery")
    assert status == 2 and notes.count("\n") == 1 and "give one at a time" in notes


def test_even_sizes_choose_best(tbls):
    Path("rooms.csv").write_text("Room,Capacity\nOak,6\nElm,6")
    Path("people.csv").write_text("Student,Rank [Oak],Rank [Elm]" + "".join(f"\ns{n},1,1" for n in range(6)))
    status, out, _ = tbls("solve people.csv rooms.csv --even-sizes --format csv")
    assert status == 0 and out.count(",Oak,") == out.count(",Elm,") == 3
