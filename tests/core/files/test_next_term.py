"""Responses that were sent again, and a mapping that meets next term's files."""

import json

import pytest

from tbls_core import InstanceError, load
from tbls_core.files.mapping import over, write_mapping
from tbls_core.files.options import ReadOptions
from tbls_core.files.reading import attempt, read_sources
from tbls_core.files.sources import open_sources
from tests.core.files.files import read, warned
from tests.core.files.test_accounting import PROJECTS, STUDENTS, sources
from tests.core.files.test_cases import answering, written
from tests.core.files.test_instances import SAVED


def form(*responses):
    others = [f"2031-01-01 09:0{at},p{at}@example.org,Pat {at},Elm" for at in range(5)]
    return "\n".join(["Timestamp,Email,Name,Choice 1", *responses, *others])


@pytest.mark.parametrize(
    ("later", "earlier"),
    [
        ("2031-01-10 09:00", "2031-01-02 11:00"),
        ("1/2/2031 1:05:00 PM", "1/2/2031 11:00:00 AM"),
        ("13.01.2031 08:00", "02.01.2031 08:00"),
        ("2031/01/02 1:00:00 PM GMT+1", "2031/01/02 9:00:00 AM GMT+1"),
    ],
)
def test_the_last_response_is_the_last_by_its_time(later, earlier):
    table = form(f"{later},ana@example.org,Ana,Oak", f"{earlier},ana@example.org,Ana,Yew")
    assert [read(table, repeats=which).ties(0) for which in ("last", "first")] == [[["Oak"]], [["Yew"]]]
    with pytest.raises(InstanceError) as error:
        read(table)
    assert f"The first, sent {earlier}, has Yew. The last, sent {later}, has Oak." in str(error.value)


def test_a_response_under_another_spelling_is_found_by_its_address():
    table = form("2031-01-02 10:00,ana@example.org,Ana Vale,Oak", "2031-01-03 10:00,ANA@example.org,Anna Vale,Yew")
    assert written(answering(sources(table), "Keep the last")[0]).startswith("Anna.Vale: Yew | Pat")
    assert len(answering(sources(table), "They are different")[0].left) == 7


def test_two_in_one_family_may_share_an_address():
    table = form("2031-01-02 10:00,vale@example.org,Ana Vale,Oak", "2031-01-03 10:00,vale@example.org,Bo Vale,Yew")
    assert len(read(table, repeats="last").left) == 7 and warned(read(table), "taken to be different people")
    assert len(answering(sources(table), "Keep the last")[0].left) == 6


def mapping_of(*contents, **answers):
    options = ReadOptions(**answers)
    outcome = attempt(open_sources(sources(*contents), options), options)
    assert not outcome.faults
    return over(json.loads(write_mapping(options, outcome.tables, outcome.plans)), ReadOptions())


@pytest.mark.parametrize("typed", [{"capacities": {"Oak": 9}}, {"capacity": 9}])
def test_typed_capacities_fill_gaps_and_overrule_nothing(typed):
    mapping = mapping_of(STUDENTS, "Project\tRoom\nOak\tA\nElm\tB\nYew\tC", **typed)
    assert read_sources(sources(STUDENTS), mapping).capacities["Oak"] == 9
    next_term = read_sources(sources(STUDENTS, PROJECTS), mapping_of(STUDENTS, PROJECTS, **typed))
    assert next_term.capacities == {"Oak": 2, "Elm": 1, "Yew": 2} and warned(next_term, "typed for other files")


@pytest.mark.parametrize("meant", ["", "Oak"])
def test_a_choice_that_was_a_slip_may_now_be_a_project(meant):
    students = STUDENTS.replace("Bo,Elm", "Bo,Ash")
    mapping = mapping_of(students, PROJECTS, renamed={"Ash": meant})
    assert read_sources(sources(students, f"{PROJECTS}\nAsh,1"), mapping).ties(1) == [["Ash"], ["Yew"]]
    assert ["Ash"] not in read_sources(sources(students, PROJECTS), mapping).ties(1)


def test_an_added_place_comes_back_only_if_someone_chooses_it():
    students = STUDENTS.replace("Bo,Elm", "Bo,Ash")
    mapping = mapping_of(students, PROJECTS, added={"Ash": 1}, capacities={"Ash": 3})
    assert "Ash" not in read_sources(sources(STUDENTS, PROJECTS), mapping).right
    assert read_sources(sources(students, PROJECTS), mapping).capacities["Ash"] == 3


def test_next_terms_namesakes_can_still_be_told_apart():
    twice = form("2031-01-02 10:00,ana@example.org,Ana,Oak", "2031-01-03 10:00,ana@example.org,Ana,Yew")
    namesakes = form("2031-01-02 10:00,bo1@example.org,Bo,Oak", "2031-01-03 10:00,bo2@example.org,Bo,Yew")
    with pytest.raises(InstanceError, match="They are different people"):
        read_sources(sources(namesakes), mapping_of(twice, kept={"Ana": "last"}))


def test_the_mapping_saved_in_version_2_reads_next_terms_export(tmp_path):
    (tmp_path / "bids.csv").write_text("Member,Ash,Fir,Box\nDi,no,yes,maybe\nEd,yes,yes,no")
    instance = load(tmp_path / "bids.csv", mapping=SAVED / "mapping-v2.json")
    assert written(instance) == "Di 2: Fir Box | Ed 2: (Ash Fir)" and instance.places == 9
