"""An organiser's own allocation, in the shapes that a spreadsheet made by hand has."""

import pytest

from tbls_core import Instance
from tbls_core.files.allocation_file import write_allocation
from tbls_core.files.own_allocation import read_own_allocation
from tbls_core.files.own_workbook import workbook_bytes
from tbls_core.model.errors import InputError
from tbls_ui.results.papers.notices import notices_workbook
from tbls_ui.results.papers.sheets import allocation_csv, allocation_workbook
from tests.organising import department
from tests.organising.papers import outcome_of

PAIRS = {("Ana Abbot", "Robots"), ("Ana Baker", "Robots"), ("Bo Costa", "Reefs")}


@pytest.fixture(scope="module")
def history():
    return department.uploaded()


@pytest.mark.parametrize(
    "content",
    [
        "Ana Abbot,Robots\nAna Baker,Robots\nBo Costa,Reefs",
        "Project;Student\r\nrobots;ANA ABBOT\r\nRobots ;Ana  Baker\r\n\r\nReefs;Bo Costa\r\n".encode("utf-16"),
        "Last year\nNo.,Name,Notes,Group\n1,Ana Abbot,late,Robots\n2,Ana Baker,,Robots\n3,Bo Costa,,Reefs\n"
        "4,Cy Dunn,,n/a",
        "Student,Choice 1,Choice 2,Allocated\nAna Abbot,Tides,Reefs,Robots\nAna Baker,Robots,Drones,Robots\n"
        "Bo Costa,Mosses,Tides,Reefs\nCy Dunn,Tides,Reefs,Unplaced",
        "Email\tProject\nana.abbot@example.org\tRobots\nana.baker@example.org\tRobots\nbo.costa@example.org\tReefs",
        "Robots,Reefs,Tides\nAna Abbot,Bo Costa,\nAna Baker,,",
        "Robots,Ana Abbot,Ana Baker\nReefs,Bo Costa\nTides",
        'Project,Students\nRobots,"Ana Abbot, Ana Baker"\nReefs,Bo Costa\nTides,',
        '{"pairs": [["Ana Abbot", "Robots"], ["Ana Baker", "Robots"], ["Bo Costa", "Reefs"]]}',
        workbook_bytes({"Groups": [["Reefs", "Robots"], ["Bo Costa", "Ana Abbot"], [None, "Ana Baker"]]}),
    ],
    ids=range(10),
)
def test_each_shape_gives_the_same_pairs(history, content):
    content = content if isinstance(content, bytes) else content.encode()
    assert set(read_own_allocation(content, "own", history.instance).pairs) == PAIRS


def test_our_own_papers_are_read_back(history):
    outcome = outcome_of(history)
    papers = allocation_csv(history.allocation), allocation_workbook(outcome), notices_workbook(outcome)
    for content in (*papers, write_allocation(history).encode()):
        assert list(read_own_allocation(content, "own", history.instance).pairs) == history.allocation.pairs


def test_both_sides_may_be_numbered():
    instance = Instance.from_dict({"left": {number: [1, 2, 3] for number in range(1, 9)}, "right": [1, 2, 3]})
    expected = {(str(number), str(number % 3 + 1)) for number in range(1, 9)}
    rows = "\n".join(f"{place},{student}.0,1" for student, place in sorted(expected))
    for text in (rows, f"Project,Student,Choice\n{rows}"):
        assert set(read_own_allocation(text.encode(), "own.csv", instance).pairs) == expected


def test_strangers_are_kept_as_written_and_a_file_of_strangers_is_refused(history):
    own = read_own_allocation(b"Ana Abbot,Robots\nZed,Reefs\nBo Costa,Comets", "own.csv", history.instance)
    assert own.pairs == (("Ana Abbot", "Robots"), ("Zed", "Reefs"), ("Bo Costa", "Comets"))
    for content in (b"", b"Zed,Reefs", b"Ana Abbot\nBo Costa", b"Ana Abbot,Comets"):
        with pytest.raises(InputError, match=r"own\.csv puts none of the students in any of the projects"):
            read_own_allocation(content, "own.csv", history.instance)
