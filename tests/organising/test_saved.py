"""What is written can be read back."""

import errno
import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tbls_core import load, solve
from tbls_core.algorithms import ALGORITHMS
from tbls_core.decisions import kinds
from tbls_core.decisions.history import History
from tbls_core.decisions.state import File
from tbls_core.explain.offers import offers
from tbls_core.files import allocation_file
from tbls_core.files.allocation_file import read_allocation, require_savable, write_allocation
from tbls_core.files.sources import Source, open_sources
from tbls_core.files.writing import write_whole
from tbls_core.model.allocation import How, ManualSeat
from tbls_core.model.errors import InputError
from tbls_core.runs.settings import Settings
from tbls_ui.cli import main
from tbls_ui.results.papers.notices import notices_workbook
from tbls_ui.results.papers.sheets import allocation_csv, allocation_workbook
from tbls_ui.shell.limits import PAGE_LIMITS
from tests.browser.driver import TBLS
from tests.organising.department import at, export, projects, renewed, responses, then, upload_of, uploaded
from tests.organising.papers import by_student, in_the_csv, outcome_of, sheets_of

SAVED = Path(__file__).parents[1] / "saved"


def opened(name):
    return read_allocation(json.loads((SAVED / name).read_text(encoding="utf-8")))


def reopened(history):
    return read_allocation(json.loads(write_allocation(history)))


@pytest.fixture(scope="module")
def worked_on():
    history = uploaded()
    history = then(history, kinds.GiveSeats(offers(history.allocation, 0)), kinds.Announce("2027-01-05"))
    gone = at(history, "Tides")[0]
    history = renewed(history, export([row for row in responses() if row[0] != gone], "newer.csv")).after.solved()
    by_hand = kinds.GiveSeats((ManualSeat(at(history, "Tides")[0], "Robots", How.BY_HAND),))
    return then(history, by_hand, kinds.SetTitle("Spring")).undo()


def test_every_step_opens_as_it_was_with_no_search_and_no_reading(worked_on, monkeypatch):
    monkeypatch.setattr("tbls_core.decisions.history.start", None)
    monkeypatch.setattr("tbls_core.files.reading.choose", None)
    ours, theirs = worked_on.redo(), reopened(worked_on).redo()
    assert theirs.state.title == "Spring"
    while ours.data:
        assert (theirs.state, theirs.instance, theirs.allocation.seats) == (
            ours.state,
            ours.instance,
            ours.allocation.seats,
        )
        assert theirs.instance.carried == ours.instance.carried and theirs.result.optimal == ours.result.optimal
        ours, theirs = ours.undo(), theirs.undo()


def test_where_an_instance_is_expected_it_gives_its_own_with_the_edits(worked_on, tmp_path):
    history = then(worked_on, kinds.SetCapacity("Tides", 9))
    (tmp_path / "saved.json").write_text(write_allocation(history), encoding="utf-8")
    assert load(tmp_path / "saved.json") == history.instance != history.base


def test_what_the_files_said_besides_the_lists_is_saved():
    history = uploaded(File("in.txt", b"a: X Y\nb: X\n\nX: b\nY: a b"))
    ours, theirs = history.instance, reopened(history).instance
    assert theirs.warnings == ours.warnings and np.array_equal(theirs.dropped, ours.dropped) and len(ours.dropped) == 2


@pytest.mark.parametrize("again", [lambda history: history, reopened])
def test_version_1_keeps_moves_by_hand_that_a_later_change_left_standing(again):
    manual = again(opened("allocation-v1-no-place.json")).state.manual
    assert manual == (ManualSeat("s2", None, How.BY_HAND), ManualSeat("s4", "p3", How.BY_HAND))


@pytest.mark.parametrize("again", [lambda history: history, reopened])
def test_version_1_still_opens(again):
    history = again(opened("allocation-v1.json"))
    assert history.allocation.seats == [
        ("Ana", "Elm", How.ALLOCATED),
        ("Bo", "Oak", How.ALLOCATED),
        ("Cy", "Elm", How.OFFERED),
        ("Di", None, How.BY_HAND),
    ]
    assert (history.state.title, history.announced.day, history.announced.allocation.size) == (
        "Spring",
        "2027-01-05",
        3,
    )
    assert history.instance.carried[0]["Email"][0] == "a@example.org" and history.instance.merit[:2] == (2, 1)
    assert history.instance.to_dict()["minimums"] == {"Elm": 2} and history.state.files == (File("a.csv", b"a,b"),)
    assert history.result.goal_proven and history.result.keep == (("Ana", "Elm"), ("Bo", "Oak"), ("Cy", "Elm"))
    assert history.undo().allocation.size == 4 and not history.undo().can_undo


def test_version_2_still_opens():
    history = opened("allocation-v2.json")
    assert {decision.key for step in (*history.steps, *history.undone) for decision in step.decisions} == {
        *[
            "add-files",
            "remove-file",
            "replace-file",
            "answer",
            "rename",
            "withdraw",
            "set-list",
            "set-capacity",
            "follow-the-files",
        ],
        *[
            "fix",
            "bar",
            "set-limits",
            "set-minimum",
            "close",
            "use-method",
            "continue-search",
            "give-seats",
            "take-back",
            "announce",
        ],
        *["move-nobody", "restore-announced", "allocate-afresh", "set-title"],
    }
    assert history.allocation.seats == [
        ("Anna", "Elm", How.ALLOCATED),
        ("Bo", "Oak", How.FIXED),
        ("Cy", "Elm", How.OFFERED),
        ("Di", None, How.BY_HAND),
    ]
    assert (history.state.title, history.announced.day, history.state.moves_nobody) == ("Spring", "2027-01-05", True)
    assert history.instance.carried[0]["Email"][0] == "a@example.org" and history.redo().announced is None
    assert upload_of(history).data.instance == history.base


@pytest.mark.parametrize("name", [name for name in ALGORITHMS if not ALGORITHMS[name].proves])
def test_the_result_of_any_algorithm_can_be_saved(name, table_1):
    assert reopened(History.start(table_1, Settings(name)).solved()).result.pairs == solve(table_1, name).pairs


@pytest.mark.parametrize("version", [1, 2])
def test_any_damage_is_an_error_and_no_crash(version):
    text = (SAVED / f"allocation-v{version}.json").read_text(encoding="utf-8")

    def paths(part, path=()):
        keys = part if isinstance(part, dict) else range(min(len(part), 3)) if isinstance(part, list) else ()
        for key in keys:
            yield (*path, key)
            yield from paths(part[key], (*path, key)) if key != "run" else ()

    refused = 0
    for *path, last in paths(json.loads(text)):
        for wrong in (None, 7, "x", [[]], {"a": 1}):
            part = data = json.loads(text)
            for key in path:
                part = part[key]
            part[last] = wrong
            if version == 2 and path:  # as if whoever edited it had also put the seal right
                data["seal"] = allocation_file._seal(
                    {key: data[key] for key in ("hides_names", "permanent", "steps", "undone")}
                )
            try:
                history = read_allocation(data)
            except InputError:
                refused += 1
            else:
                assert reopened(history).allocation.seats == history.allocation.seats
    assert refused > 200


def test_an_edited_decision_is_noticed(worked_on):
    text = write_allocation(worked_on)
    with pytest.raises(InputError, match="was edited"):
        read_allocation(json.loads(text.replace("2027-01-05", "2027-01-06")))


def test_a_large_grid_saves_at_about_its_own_size_and_opens_in_the_app():
    scores = np.random.default_rng(0).integers(1, 6, (2000, 200))
    lines = [f"Student,{','.join(f'Project {at}' for at in range(200))}"]
    lines += [f"Student {at},{','.join(map(str, row))}" for at, row in enumerate(scores)]
    history = History.start(settings=Settings("gs"))
    steps = kinds.AddFiles((File("grid.csv", "\n".join(lines).encode()),)), kinds.Answer({"values": "scores"})
    history = history.decide(*steps, data=upload_of(history, *steps).data).solved()
    content = write_allocation(history).encode()
    assert len(content) < 4 * len(history.state.files[0].content)
    (again,) = open_sources([Source(content, "saved.json")], upload_of(history).options, PAGE_LIMITS)
    assert again.whole.instance == history.instance and again.whole.allocation.seats == history.allocation.seats


def test_what_is_held_can_be_opened_and_more_is_refused():
    limits, history = replace(PAGE_LIMITS, megabytes=1), History.start()
    for number in range(2):
        history = history.decide(kinds.AddFiles((File(f"{number}.xlsx", os.urandom(10**6)),)))
    require_savable(history, limits)
    content = write_allocation(history).encode()
    assert open_sources([Source(content, "saved.json")], upload_of(History.start()).options, limits)[0].whole
    with pytest.raises(InputError, match="too large to save"):
        require_savable(history.decide(kinds.AddFiles((File("more.xlsx", os.urandom(10**6)),))), limits)


def test_the_command_confirms_a_saved_allocation_and_its_tables(worked_on, tmp_path, monkeypatch, capsys):
    def check(*files):
        return main(["check", *files]), capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    Path("saved.json").write_text(write_allocation(worked_on), encoding="utf-8")
    Path("out.csv").write_bytes(table := allocation_csv(worked_on.allocation))
    Path("out.xlsx").write_bytes(allocation_workbook(outcome_of(worked_on)))
    for files in ([], ["out.csv"], ["out.xlsx"]):
        status, out = check("saved.json", *files)
        assert status == 0 and "Confirmed: 39 of 39 students placed, with 6 offers and 1 move by hand." in out
        assert "Robots has 6, in 5 seats." in out
    student = at(worked_on, "Reefs")[0]
    Path("out.csv").write_bytes(table.replace(f"{student},Reefs".encode(), f"{student},Ledgers".encode()))
    status, out = check("saved.json", "out.csv")
    assert status == 1 and f"differs from the saved allocation, for {student}." in out

    offered = uploaded()
    offered = then(offered, kinds.GiveSeats(offers(offered.allocation, 0)))
    for name, content in (("a.csv", export().content), ("b.csv", projects().content)):
        Path(name).write_bytes(content)
    Path("out.csv").write_bytes(allocation_csv(offered.allocation))
    status, out = check("a.csv", "b.csv", "--matching", "out.csv")
    assert status == 0 and "with 6 offers" in out and "Stable: 40 pairs" in out


def test_a_file_that_was_cut_short_gets_one_line_that_names_it(worked_on, tmp_path, capsys):
    files = {
        "saved.json": write_allocation(worked_on).encode(),
        "run.json": (SAVED / "run-v2.json").read_bytes(),
        "book.xlsx": (SAVED / "instance-v2.xlsx").read_bytes(),
    }
    for name, content in files.items():
        for end in range(40, len(content) - 30, len(content) // 40):
            (tmp_path / name).write_bytes(content[:end])
            assert main(["check", str(tmp_path / name)]) == 2
            (line,) = capsys.readouterr().err.splitlines()
            assert name in line and "cut short" in line


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, capsys):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (old := tmp_path / "out.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    assert main(["generate", "--n", "5", "--p1", "0", "-o", str(old)]) == 2
    assert capsys.readouterr().err == f"tbls: Cannot write {old}: no space left on device.\n"
    assert old.read_text() == "old" and list(tmp_path.iterdir()) == [old]


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full")
def test_a_full_disk_behind_standard_output_gets_one_line():
    with Path("/dev/full").open("w") as full:
        ended = subprocess.run([*TBLS, "generate", "--n", "50"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (ended.returncode, ended.stderr) == (2, "tbls: Cannot write the output: no space left on device.\n")


def test_a_file_is_replaced_through_its_link_and_keeps_its_permissions(tmp_path):
    (real := tmp_path / "real").write_text("old")
    real.chmod(0o600)
    (link := tmp_path / "link").symlink_to(real)
    write_whole(link, b"new")
    assert link.is_symlink() and real.read_text() == "new" and real.stat().st_mode & 0o777 == 0o600


@pytest.fixture(scope="module")
def with_odd_comments():
    lines = export().content.decode().split("\n")
    comments = ["Comment", "line\x0bbreak", "no\uffffcharacter", "=1+1", *["-"] * 37]
    text = "\n".join(f"{line},{comment}" for line, comment in zip(lines, comments, strict=True))
    history = uploaded(File("a.csv", text.encode()), projects())
    return outcome_of(then(history, kinds.GiveSeats(offers(history.allocation, 0))))


@pytest.mark.parametrize("write", [allocation_workbook, notices_workbook])
def test_a_control_character_in_a_comment_breaks_no_workbook(with_odd_comments, write):
    cells = {cell for rows in sheets_of(write(with_odd_comments)).values() for row in rows for cell in row}
    assert {"line break", "no\ufffdcharacter"} <= cells


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_opens_both_workbooks(with_odd_comments, tmp_path):
    names = {"book.xlsx": allocation_workbook, "merge.xlsx": notices_workbook}
    for name, write in names.items():
        (tmp_path / name).write_bytes(write(with_odd_comments))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "again", *names]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    book, merge = (sheets_of((tmp_path / "again" / name).read_bytes()) for name in names)
    places = in_the_csv(with_odd_comments.allocation)
    assert by_student(book["Matching"][1:]) == places
    assert by_student((row[0], row[3]) for row in merge["Notices"][1:]) == places
    assert [row[2] for row in merge["Notices"][1:4]] == ["line break", "no\ufffdcharacter", "=1+1"]
    assert book == sheets_of((tmp_path / "book.xlsx").read_bytes())


def test_a_saved_allocation_keeps_what_was_prepared_for_a_committee():
    history = opened("allocation-v2-committee.json")
    assert history.allocation.pairs == [("Ana", "Oak"), ("Bo", "Oak"), ("Cy", "Elm")]
    assert history.instance.rules_by_name() == {"even_sizes": True, "gave_no_choices": ["Cy"]}
    assert history.instance.sent[1] == "2027-01-03T09:00:00" and history.state.draw_name == "3 14 15"
    assert history.state.compared_with.pairs == (("Ana", "Elm"), ("Zed", "Oak"))
