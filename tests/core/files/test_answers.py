"""Questions, their answers, roles set by hand, and the mapping that keeps them."""

import json
import pickle
import random

import pytest

from tbls_core import Instance, InstanceError, generate, load
from tbls_core.files.mapping import read_mapping, write_mapping
from tbls_core.files.options import ReadOptions
from tbls_core.files.reading import attempt, read_sources
from tbls_core.files.sources import Source, open_sources
from tbls_core.files.tables.roles import ROLES
from tbls_core.model.errors import InputError
from tests.core.files.files import read, warned
from tests.core.files.test_cases import ASKED, AT_ONCE, answering, files, sources, written
from tests.core.files.test_disguises import disguised
from tests.core.files.test_instances import SAVED
from tests.core.files.test_tables import LAYOUTS, as_csv, tables_of

WISHES = "Name,Choice 1,Choice 2\nAna,Oak,Elm\nBo,Elm,Oak"


def named(*texts):
    return [Source(text, f"{'abc'[at]}.csv") for at, text in enumerate(texts)]


@pytest.mark.parametrize(
    ("texts", "question", "answer", "expected"),
    [
        (
            ["Name,p1,p2\nA,11,13\nB,13,11\nC,11,12\nD,12,13"],
            "choices, or the names",
            "Choices",
            "A: 11 13 | B: 13 11 | C: 11 12 | D: 12 13",
        ),
        (
            ["Student,Project\nA,Oak\nA,Elm\nB,Elm\nB,Oak"],
            "would repeat an earlier row's name",
            "Each row is one",
            "A: Oak Elm | B: Elm Oak",
        ),
        (
            ["Name,Mail,Choice 1\nA,a@x.org,Oak\nA,b@x.org,Elm"],
            "would repeat an earlier row's name",
            "They are different",
            "A.a@x.org: Oak | A.b@x.org: Elm",
        ),
        (
            ["Name,Choice 1,Later\nA,Oak,Elm\nB,Elm,Oak"],
            "names from the other side",
            "A further",
            "A: Oak Elm | B: Elm Oak",
        ),
        (["Name,Choice 1,Choice 2\nA,Oak,#REF!\nB,Elm,Oak"], "spreadsheet error #REF!", "Drop", "A: Oak | B: Elm Oak"),
        (["Name,Choice 1,Choice 2\nA,Oak,Oak\nB,Elm,Oak"], "more than once", "Keep the best", "A: Oak | B: Elm Oak"),
        (
            ["Name,Mon,Tue,Wed\nA,1,2,3\nB,1,2,last\nC,3,2,1"],
            "not a rank or a score",
            "It counts as 3",
            "A: Mon Tue Wed | B: Mon Tue Wed | C: Wed Tue Mon",
        ),
        (
            ["Name,Mon,Tue,Wed\nA,x,,x\nB,,x,x\nC,x,x,"],
            "preferences in words: 'x'",
            "x",
            "A: (Mon Wed) | B: (Tue Wed) | C: (Mon Tue)",
        ),
        (
            ["Name,am choice 1,am choice 2,pm choice 1,pm choice 2\nA,X,Y,V,W\nB,Y,X,W,V"],
            "more than one question",
            "'pm",
            "A: V W | B: W V",
        ),
        (
            [WISHES, "Project,Places\nOak,2"],
            "not one of the projects",
            "Add it",
            "Ana: Oak Elm | Bo: Elm Oak || Oak 2: (Ana Bo) | Elm: (Ana Bo)",
        ),
        (
            [WISHES, "Project,Proposed by\nOak,Bo\nElm,"],
            "what do the names",
            "Its favourites",
            "Ana: Oak Elm | Bo: Elm Oak || Oak: Bo Ana | Elm: (Ana Bo)",
        ),
        (
            [WISHES + "\nCy,Oak", "Titel,Von,Bis\nOak,1,3\nElm,1,4"],
            "Which column is the capacity",
            "'Bis'",
            "Ana: Oak Elm | Bo: Elm Oak | Cy: Oak || Oak 3: (Ana Bo Cy) | Elm 4: (Ana Bo)",
        ),
        (
            ["Student,Choice 1\nA,X\nB,Y", "Project,Choice 1\nX,B\nY,A"],
            "no pairs at all",
            "The projects take",
            "A: X | B: Y || X: A | Y: B",
        ),
    ],
)
def test_a_doubt_stops_the_reading_and_its_answer_settles_it(texts, question, answer, expected):
    with pytest.raises(InstanceError, match=question):
        read(*texts)
    assert written(answering(named(*texts), answer)[0], "||" in expected) == expected


def test_keeping_one_response_is_not_advised_where_it_would_lose_people():
    with pytest.raises(InstanceError, match="would repeat an earlier row's name") as caught:
        load(*files("row-per-day"))
    assert "repeats" not in str(caught.value) and "Day=filter Mon" in str(caught.value)


def test_an_answer_that_leads_nowhere_is_not_offered():
    with pytest.raises(InstanceError, match="three-sided") as caught:
        read(WISHES, "Project,Choice 1,Choice 2\nOak,Ana,Bo\nElm,Bo,Ana", "Lecturer,Choice 1,Choice 2\nDr X,Ana,Bo")
    assert [answer.label for answer in caught.value.faults[0].answers] == ["Leave out c.csv"]


def test_two_spellings_are_merged_or_kept_apart():
    table = named("Name,Choice 1\na,Robotics\nb,Robotics\nc,Robotcs")
    merged, apart = (answering(table, label)[0] for label in ("Yes", "No"))
    assert (merged.right, apart.right) == (("Robotics",), ("Robotics", "Robotcs"))
    assert not warned(merged, "slip") and not warned(apart, "slip")
    unanswered = read_sources(table, ReadOptions())
    assert pickle.loads(pickle.dumps(unanswered)).warnings == unanswered.warnings


def test_roles_by_hand():
    table = "Q1,Q2,Q3,Q4,GPA\nAna,Vale,Oak,Elm,3.1\nBo,Reed,Elm,Oak,3.9"
    roles = {"q2": "name 1", "Q1": "name 2", "column 4": "choice 1", "Q3": "choice 2", "GPA": "merit-score"}
    expected = "Vale.Ana: Elm Oak | Reed.Bo: Oak Elm || Elm 2: Reed.Bo Vale.Ana | Oak 2: Reed.Bo Vale.Ana"
    instance = read(table, roles=roles, capacity=2)
    assert written(instance, both_sides=True) == expected and not warned(instance, "No capacities")
    assert written(read(table, roles={"Q3": "list", "Q4": "ignore"})) == "Ana: Oak | Bo: Elm"


@pytest.mark.parametrize(
    ("roles", "message"),
    [
        ({"Q9": "name"}, "No table has a column headed 'Q9'"),
        ({"Name": "boss"}, "A role is one of"),
        (["Name"], "must be a dictionary like"),
    ],
)
def test_a_bad_role_is_named(roles, message):
    with pytest.raises(InstanceError, match=message):
        read(WISHES, roles=roles)


def test_any_roles_give_an_instance_or_an_instance_error():
    chance, outcomes, kinds = random.Random(0), set(), [*ROLES.keys() - {"filter"}, "filter Mon", "choice 2", "side x"]
    for _ in range(1500):
        given = sources(chance.choice(sorted({*AT_ONCE, *ASKED} - {"preflib", "text-full-names"})))
        roles = {f"column {chance.randint(1, 3)}": chance.choice(sorted(kinds)) for _ in range(chance.randint(1, 3))}
        try:
            outcomes.add(type(read_sources(given, ReadOptions(roles=roles, last_resort=chance.choice([None, "both"])))))
        except InstanceError:
            outcomes.add(InstanceError)
    assert outcomes == {Instance, InstanceError}


def mapped(given, *labels):
    """The instance after these answers, and the options in the mapping that would be saved."""
    instance, options, outcome = answering(given, *labels)
    return instance, read_mapping(write_mapping(options, outcome.tables, outcome.plans).encode())


@pytest.mark.parametrize("case", [*AT_ONCE, *ASKED])
def test_a_mapping_reads_its_own_files_the_same_in_any_order(case):
    instance, mapping = mapped(sources(case), *ASKED.get(case, [[]])[0])
    assert read_sources(sources(case), mapping) == instance
    if mapping.tables:
        assert read_sources(sources(case)[::-1], mapping) == instance


@pytest.mark.parametrize("left", LAYOUTS)
def test_a_mapping_pins_every_layout(left):
    for seed, right in enumerate(LAYOUTS):
        generated = generate(9, p1=0.3, seed=seed)
        given = named(as_csv(tables_of(generated, 0, left)), as_csv(tables_of(generated, 1, right)))
        if attempt(open_sources(given, ReadOptions()), ReadOptions()).found:
            instance, mapping = mapped(given)
            assert read_sources(given, mapping) == instance, right


def test_a_mapping_pins_disguised_tables():
    for seed in range(60):
        given = named(*disguised(seed)[0])
        if attempt(open_sources(given, ReadOptions()), ReadOptions()).found:
            instance, mapping = mapped(given)
            assert read_sources(given, mapping) == instance, seed


def test_the_mapping_saved_in_version_1_reads_next_terms_export(tmp_path):
    (tmp_path / "spring.csv").write_text("Choice 2,Choice 1,Class rank,Student,Mood\nAsh,Oac,2,Di,ok\nOak,Ash,1,Ed,ok")
    instance = load(tmp_path / "spring.csv", mapping=SAVED / "mapping-v1.json")
    assert written(instance, both_sides=True) == "Di: Oak Ash | Ed: Ash Oak || Oak 2: Ed Di | Ash 2: Ed Di"
    assert load(tmp_path / "spring.csv", mapping=SAVED / "mapping-v1.json", capacity=5).places == 10
    (tmp_path / "other.csv").write_text("Pupil,Choice 1,Choice 2\nDi,Oak,Ash")
    with pytest.raises(InstanceError, match="has no column headed 'Student', to which the mapping gives the role name"):
        load(tmp_path / "other.csv", mapping=SAVED / "mapping-v1.json")


def test_any_damaged_mapping_gives_an_instance_or_an_input_error():
    chance, outcomes = random.Random(0), set()
    for _ in range(600):
        holder = data = json.loads((SAVED / "mapping-v1.json").read_text())
        while True:  # walk down to a random value
            key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not isinstance(holder[key], dict | list) or chance.random() >= 0.7:
                break
            holder = holder[key]
        holder[key] = chance.choice([None, -1, 2, 1.5, "x", [], {}, [[]], True, {"a": 1}])
        try:
            outcomes.add(type(load(*files("merit-rank-ignored"), mapping=data)))
        except InputError as error:
            outcomes.add(type(error))
    assert outcomes == {Instance, InstanceError}
