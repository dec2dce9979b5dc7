"""Tables in every layout, as spreadsheets, forms and pandas really save them."""

import csv
import io
import random
import zipfile
from itertools import permutations

import pandas as pd
import pytest
from openpyxl import Workbook, load_workbook

from tbls_core import Instance, InstanceError, generate, load, solve
from tbls_core.files import WRITERS
from tbls_core.files.own_workbook import workbook_bytes
from tbls_core.files.templates import csv_template, excel_template
from tests.core.files.files import lists_of, read, warned
from tests.test_docs import EXAMPLE, LEFT_TABLES, PLACES, RIGHT

LEFT = LEFT_TABLES[0]
PLAIN_RIGHT = "Hospital,Choice 1,Choice 2,Choice 3\nNorth,Bo,Ana,Cy\nSouth,Ana,Bo\n"


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def tables_of(instance, side, layout):
    """One side's lists as a table, written without the product's help."""
    if side == 0:
        first, owners, others = 0, instance.left, instance.right
    else:
        first, owners, others = len(instance.left), instance.right, instance.left
    lists = {name: instance.ties(agent) for agent, name in enumerate(owners, first)}
    ranks = {name: {other: rank for rank, tie in enumerate(ties, 1) for other in tie} for name, ties in lists.items()}
    cells = {name: ["; ".join(tie) for tie in ties] for name, ties in lists.items()}
    depth = max(map(len, cells.values()))
    if layout == "rows":
        return [["Name", *(f"Choice {at + 1}" for at in range(depth))], *([name, *row] for name, row in cells.items())]
    if layout == "headerless":
        return [[name, *row] for name, row in cells.items()]
    if layout == "columns":
        return list(zip(*([name, *row, *[""] * (depth - len(row))] for name, row in cells.items()), strict=True))
    if layout == "list":
        return [
            ["Name", "Ranking"],
            *([name, "".join(f"{' = '.join(tie)};" for tie in ties)] for name, ties in lists.items()),
        ]
    if layout == "long":
        return [["Person", "Choice", "Rank"], *([a, b, rank] for a in owners for b, rank in ranks[a].items())]

    def value(rank):
        if "scores" in layout:
            return 1 / (rank + 1) if rank else 0
        return rank or ""

    grid = [["", *others], *([name, *(value(ranks[name].get(other)) for other in others)] for name in owners)]
    return list(zip(*grid, strict=True)) if "turned" in layout else grid


def as_sets(instance):
    """By (side, name): each agent's ties, as sets, and its capacity."""
    sides = (instance.left, instance.right)
    lists = [[set(tie) for tie in instance.ties(agent)] for agent in range(len(instance.names))]
    keys = [(side, name) for side, names in enumerate(sides) for name in names]
    return dict(zip(keys, zip(lists, instance.lists.capacity.tolist(), strict=True), strict=True))


LAYOUTS = ["rows", "headerless", "columns", "list", "long", "ranks", "scores", "turned ranks", "turned scores"]


@pytest.mark.parametrize("numbered", [False, True])
@pytest.mark.parametrize("left", LAYOUTS)
def test_any_two_layouts_together(left, numbered):
    for seed, right in enumerate(LAYOUTS):
        instance = generate(9, 4, p1=0.3, p2=0.3, seed=seed)
        if numbered:
            instance = read(WRITERS["numbered"](instance).partition(b"\n\n")[0], suffix=".txt")
        places = [["Place", "Capacity"], *instance.to_dict()["capacities"].items()]
        files = map(as_csv, (tables_of(instance, 0, left), tables_of(instance, 1, right), places))
        assert as_sets(read(*files)) == as_sets(instance), right


def test_a_reading_that_rests_on_a_guess_says_so():
    assert warned(read(",X,Y\na,0.5,0.2\nb,0.1,0.9"), "a.csv was taken to be a grid in which each row")
    assert warned(read("Wer,Erstwunsch,Zweitwunsch\nAna,X,Y\nBo,X,Y\nCy,Y"), "row 1 was taken to be a header")
    assert not read(LEFT, RIGHT).warnings


def test_the_files_may_come_in_any_order():
    for files in permutations((LEFT, PLAIN_RIGHT, PLACES)):
        assert read(*files).to_dict() == EXAMPLE


@pytest.mark.parametrize("left", LEFT_TABLES, ids=lambda text: text[:20])
@pytest.mark.parametrize(
    "as_saved",
    [
        lambda rows: as_csv(rows).encode("utf-8-sig"),
        lambda rows: as_csv(rows, delimiter="\t").encode("utf-16"),
        lambda rows: as_csv(rows, delimiter=";").encode("cp1252"),
        lambda rows: "sep=;\n" + as_csv(rows, delimiter=";", quoting=csv.QUOTE_ALL),
        lambda rows: as_csv([["Allocation 2026"], [], *rows]),
        lambda rows: as_csv([["Allocation", *[""] * len(rows[0])], *([*row, ""] for row in rows)]),
        lambda rows: as_csv([spaced for row in rows for spaced in (["", *(f" {cell} " for cell in row)], [""] * 3)]),
        lambda rows: workbook_bytes({"Sheet1": [["Allocation"], [], *rows]}),
    ],
)
def test_as_really_saved(left, as_saved):
    texts = [text.replace("Bo", "Zoë") for text in (left, RIGHT)]
    tables = [list(csv.reader(io.StringIO(text), delimiter=";" if ";North" in text[:20] else ",")) for text in texts]
    assert read(*map(as_saved, tables)).to_dict() == read(*texts).to_dict()
    assert "Zoë" in read(*texts).left


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Inès", "Søren", "Müller", "Peña"]),
        ("cp1252", ["Zoë"]),
        ("cp1252", ["Åsa", "François", "Ólafur", "João"]),
        ("cp1251", ["Анна", "Борис", "Григорий"]),
        ("cp1253", ["Γιώργος", "Μαρία", "Ελένη", "Νίκος"]),
    ],
)
def test_windows_code_pages_are_guessed_and_said(encoding, names):
    instance = read(as_csv([["Name", "Choice 1"], *([name, "X"] for name in names)]).encode(encoding))
    assert list(instance.left) == names
    assert warned(instance, "set the option encoding")


def test_the_encoding_can_be_set_and_a_stray_byte_is_not_a_code_page():
    assert read("Name,Choice 1\nŁucja,X".encode("cp1250"), encoding="windows-1250").left == ("Łucja",)
    with pytest.raises(InstanceError, match="Line 3 is not valid UTF-8"):
        read("Name,Choice 1\nZoë,X\n".encode() + b"B\xff,X")


@pytest.mark.parametrize(
    "left",
    [
        "Resident,Choice 1,Choice 2\nAna, north ; SOUTH ,\nBo,NORTH,south\nCy,North,N/A",
        "Resident,2nd choice,1st choice,1st choice\nAna,,North,South\nBo,South,North,\nCy,,North,",
        "Resident,Wahl 1,Wahl 2\nAna,North; South\nBo,North,South\nCy,North",
        "Resident,Choice 1\nAna,North; South\nBo,North,South\nCy,North",
        "Resident,Preferences\nAna,[[North,South]]\nBo,[North,South]\nCy,[North]",
        "Resident,Preferences\nAna,\"[['North', 'South']]\"\nBo,\"['North', 'South']\"\nCy,['North']",
        'Resident,Preferences\nAna,"(North, South)"\nBo,"North, South"\nCy,North',
        "Resident,Rank [1st],Rank [2nd]\nAna,North; South,\nBo,North,South\nCy,North,",
        "Resident,Hospital,Score\nAna,North,5\nBo,North,5\nAna,South,5\nbo,South,1\nCy,North,2\nCy,South,0",
        "Choice 2,Choice 1,Resident\n,North; South,Ana\nSouth,North,Bo\n,North,Cy",
        "North,South,Resident\n1,1,Ana\n1,2,Bo\n1,,Cy",
        "Resident,North,South\nAna,1,1\nBo,1,2\nCy,1,\nTotal,3,3",
        "Resident,North,South\nAna,1.5,1.5\nBo,1,2\nCy,1,NA",
        "Resident,Year,North,South,Comments\nAna,3,80,80,hi\nBo,2,90,10,\nCy,3,55,,",
    ],
)
def test_other_ways_to_say_the_same(left):
    assert read(left, RIGHT).to_dict() == EXAMPLE


@pytest.mark.parametrize(
    "places", ["North,2\nSouth,1", "North,South\n2,1", "Site,Town,Max\nnorth,Ayr,2.0\nSouth,Ely,1"]
)
def test_other_tables_of_capacities(places):
    assert read(LEFT, PLAIN_RIGHT, places).to_dict() == EXAMPLE
    assert lists_of(read(LEFT, places))["capacities"] in (EXAMPLE["capacities"], {"north": 2, "South": 1})


def test_options_that_are_names_and_a_long_table_for_each_side():
    assert lists_of(read("Name,Option 1,Option 2\na,2,1\nb,1,2"))["left"]["a"] == ["Option 2", "Option 1"]
    by_hospital = "Hospital,Resident,Rank\nNorth,Bo,1\nNorth,Ana,2\nNorth,Cy,3\nSouth,Ana,1\nSouth,Bo,2"
    turned = "Resident,Hospital,Rank\nBo,North,1\nAna,North,2\nCy,North,3\nAna,South,1\nBo,South,2"
    for right in (by_hospital, turned, ("hospitals.csv", turned)):
        assert read(LEFT_TABLES[3], right, PLACES).to_dict() == EXAMPLE
    assert read("Rank,Hospital,Resident\n1,North,Ana\n2,South,Ana").left == ("Ana",)


def test_awkward_names_survive():
    left = 'Student,Choice 1,Choice 2\n007,NA,"Lab, Old"\n"Li, Zoë",Lab (new)\nNA,"Lab, Old"\n'
    right = 'Project,Choice 1,Choice 2\nNA,7\n"Lab, Old",NA,007\nLab (new),"Li, Zoë"\n'
    assert lists_of(read(left, right)) == {
        "left": {"007": ["NA", "Lab, Old"], "Li, Zoë": ["Lab (new)"], "NA": ["Lab, Old"]},
        "right": {"NA": ["007"], "Lab, Old": ["NA", "007"], "Lab (new)": ["Li, Zoë"]},
        "capacities": {},
    }


def test_other_columns_are_named_and_the_other_side_says_which_holds_the_names():
    left = "Timestamp,Student ID,Full name,E-mail,Choice 1\n10:00,s1,Ana Li,a@x.org,X\n10:05,s2,Bo Ek,b@x.org,X\n"
    assert warned(read(left), "made without 'Timestamp', 'Full name' and 'E-mail'")
    assert read(left).left == ("s1", "s2")
    assert read(left, "Project,Choice 1,Choice 2\nX,Bo Ek,Ana Li").left == ("Ana Li", "Bo Ek")
    assert read(left, name_column="e-mail").left == ("a@x.org", "b@x.org")


def test_a_side_with_no_preferences_is_one_tie_and_a_likely_slip_is_pointed_out():
    instance = read("Student,Choice 1\na,Robotics\nb,robotics\nc,Robotics\nd,Robotcs\ne,Lab 1\nf,Lab 1\ng,Lab 2")
    assert lists_of(instance)["right"] == {
        "Robotics": [["a", "b", "c"]],
        "Robotcs": ["d"],
        "Lab 1": [["e", "f"]],
        "Lab 2": ["g"],
    }
    assert [warning for warning in instance.warnings if "slip" in warning] == [
        "'Robotcs' was taken to be distinct from 'Robotics'. Is it a slip?"
    ]
    assert warned(instance, "indifferent") and warned(instance, "No capacities were given")
    assert lists_of(read(RIGHT))["left"] == {"Bo": [["North", "South"]], "Ana": [["North", "South"]], "Cy": ["North"]}


def test_empty_choice_columns_mean_no_preferences():
    right = "Hospital,Capacity,Choice 1,Choice 2\nNorth,2,,\nSouth,1,,"
    assert lists_of(read(LEFT, right)) == lists_of(read(LEFT, PLACES))


def test_one_long_table_with_both_sides_ranks():
    table = "Resident,Hospital,Hospital's rank,Resident's rank,Capacity\nAna,North,2,1,2\nAna,South,1,1,1\n"
    assert read(table + "Bo,North,1,1,2\nBo,South,2,2,1\nCy,North,3,1,2").to_dict() == EXAMPLE


def test_repeats_are_faults_until_the_user_says_which_to_keep():
    table = "Name,Choice 1,Choice 2,Choice 3\nAna,X,Y,x\nBo,X\nana,Y\n"
    with pytest.raises(InstanceError) as caught:
        read(table)
    assert [fault.partition(". ")[0] for fault in caught.value.faults] == [
        "a.csv, row 4: 'ana' already has a list (a.csv, row 2)",
        "a.csv, row 2: 'Ana' lists 'x' more than once",
    ]
    assert lists_of(read(table, repeats="first"))["left"] == {"Ana": ["X", "Y"], "Bo": ["X"]}
    assert lists_of(read(table, repeats="last"))["left"] == {"ana": ["Y"], "Bo": ["X"]}
    assert warned(read(table, repeats="last"), "The last was kept")


def test_ambiguous_numbers_stop_and_name_the_option():
    grid = "Name,X,Y,Z\na,3,2,3\nb,2,2,1"
    for files in ([grid], [("rankings.csv", "Name,X,Y\na,0.5,1\nb,1,0.2")]):
        with pytest.raises(InstanceError, match="Set the option values to ranks or scores"):
            read(*files)
    assert lists_of(read(grid, values="ranks"))["left"]["a"] == ["Y", ["X", "Z"]]
    assert (
        lists_of(read(grid, values="scores"))["left"]["a"]
        == lists_of(read(("ratings.csv", grid)))["left"]["a"]
        == [["X", "Z"], "Y"]
    )


@pytest.mark.parametrize(
    ("grid", "expected", "told"),
    [("a,1,0,2\nb,0,0,1", ["X", "Z"], "not ranked"), ("a,1,0,2\nb,0,2,1", ["Y", "X", "Z"], "the first choice")],
)
def test_a_rank_of_zero(grid, expected, told):
    instance = read(f"Name,X,Y,Z\n{grid}", values="ranks")
    assert lists_of(instance)["left"]["a"] == expected
    assert warned(instance, told)


def test_an_ambiguous_layout_stops_and_names_the_option():
    table = "Ana,Bo\nNorth,South\n"
    with pytest.raises(InstanceError, match=r"a\.csv could be .* Set the option layout to rows or columns"):
        read(table)
    assert lists_of(read(table, layout="columns"))["left"] == {"Ana": ["North"], "Bo": ["South"]}

    first, second = ",1,2\n1,0.9,0.1\n2,0.8,0.2", ",1,2\n1,0.1,0.9\n2,0.2,0.3"
    with pytest.raises(InstanceError, match="grid or grid-columns"):
        read(first, second)
    assert lists_of(read(first, second, layout=["grid", "grid-columns"]))["right"] == {"1": ["2", "1"], "2": ["1", "2"]}
    labelled = [
        (name, f"Student \\ Project{grid}") for name, grid in (("students.csv", first), ("projects.csv", second))
    ]
    assert lists_of(read(*labelled))["right"] == {"1": ["2", "1"], "2": ["1", "2"]}


def test_the_sides_can_be_swapped_and_named():
    instance = read(LEFT, PLAIN_RIGHT, swap_sides=True)
    assert (instance.left, instance.sides[0].many) == (("North", "South"), "hospitals")
    assert read(LEFT, RIGHT, sides=["nurses", "wards"]).outline().startswith("3 nurses, 2 wards")


@pytest.mark.parametrize(
    ("files", "options", "messages"),
    [
        (
            [LEFT.replace("Cy,North", "Cy,Nort"), RIGHT.replace("South,1", "South,one").replace("Ana,Bo", "Ana,Bob")],
            {},
            [
                "a.csv, row 4: 'Cy' lists 'Nort'.* Did you mean 'North'",
                "b.csv, row 3: a capacity",
                "row 3: .*'Bob'.*'Bo'",
            ],
        ),
        (["Name,X,Y\na,1,2\nb,x,1\nc,2,1"], {}, ["a.csv, row 3: 'x', under 'X', is not a rank or a score"]),
        ([LEFT, "Hospital,Places\nNorth,2\nSouth,"], {}, ["b.csv, row 3: a capacity must be"]),
        ([LEFT, "Hospital,Places\nNorth,2\nNorth,3\nSouth,1"], {}, ["already has another capacity"]),
        (["Name,Choice 1\n,X\nBo,X"], {}, ["row 2: one of the applicants has no name"]),
        (['Name,Choice 1\nAna,X\n"Bo,X\nCy,X\n'], {}, ["row 3: a quotation mark is never closed"]),
        (["Resident,Couple,Choice 1\nAna,c1,X\nBo,c1,X"], {}, ["couples"]),
        ([LEFT, RIGHT, "Lecturer,Choice 1,Choice 2\nDr X,Ana,Bo"], {}, ["three-sided"]),
        (["Student,Choice 1,Choice 2"], {}, ["a header but no rows"]),
        (["Ana,Bo,Cy\nNort,North,South\nSouth,South,North", PLACES], {}, ["column 1: 'Ana' lists 'Nort'"]),
        ([PLACES], {}, ["No preference lists"]),
        ([LEFT], {"layout": "spiral"}, ["option layout must be one of"]),
        ([LEFT], {"layout": ["rows", "rows"]}, ["one for each table"]),
        ([LEFT], {"name_column": "Surname"}, ["No table has a column headed 'Surname'"]),
        ([LEFT], {"encoding": "klingon"}, ["not an encoding"]),
        ([LEFT, ("whole.txt", "a: X\n\nX: a")], {}, ["whole.txt holds a whole instance"]),
    ],
)
def test_faults_are_placed_and_reported_together(files, options, messages):
    for message in messages:
        with pytest.raises(InstanceError, match=message):
            read(*files, **options)


def test_a_minimum_is_read_and_supervisors_with_no_limit_bring_a_warning():
    instance = read(LEFT, "Project,Supervisor,Min,Max\nNorth,Dr X,1,2\nSouth,Dr X,0,1")
    assert lists_of(instance)["capacities"] == EXAMPLE["capacities"]
    assert instance.rules_by_name() == {"minimums": {"North": 1}} and warned(instance, "No limit was given")
    assert warned(read(LEFT, PLAIN_RIGHT, "Hospital,Places\nNorth,2"), "No capacity was given for South")


def test_data_frames():
    left, right, places = (pd.read_csv(io.StringIO(text)) for text in (LEFT, PLAIN_RIGHT, PLACES))
    assert load(left, right, places).to_dict() == EXAMPLE
    assert load(left.set_index("Resident"), right, pd.Series({"North": 2, "South": 1})).to_dict() == EXAMPLE
    assert load(left, None, places) == read(LEFT, PLACES)
    lists = pd.DataFrame({"Resident": list(EXAMPLE["left"]), "Preferences": list(EXAMPLE["left"].values())})
    assert load(lists, right, places).to_dict() == EXAMPLE
    grid = pd.DataFrame([[1, 1], [1, 2], [1, None]], index=["Ana", "Bo", "Cy"], columns=["North", "South"])
    assert load(grid, right, places).to_dict() == load(grid.T, right, places).to_dict() == EXAMPLE
    ids = pd.DataFrame({"Student": [1, 2], "Choice 1": [10, 20], "Choice 2": [20, None]})
    assert lists_of(load(ids))["left"] == {"1": ["10", "20"], "2": ["20"]}


def test_a_workbook_with_numbers_formulas_notes_and_a_hidden_sheet():
    book = Workbook()
    sheets = {
        "Notes": [["Read me"], ["first"]],
        "Projects": [["Project", "Places", "Total"], [10, 2.0, "=B2"], [20, 1]],
        "Students": [["Student", "Choice 1", "Choice 2"], [1, 10, 20.0], ["002", "20"]],
        "Old": [["Student", "Choice 1"], [9, 10]],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book["Old"].sheet_state = "hidden"
    book.save(content := io.BytesIO())
    instance = read(content.getvalue(), suffix=".xlsx")
    assert lists_of(instance)["left"] == {"1": ["10", "20"], "002": ["20"]}
    assert lists_of(instance)["capacities"] == {"10": 2, "20": 1}
    assert all(warned(instance, text) for text in ("hidden sheet Old", "Sheet Notes", "formulas have no saved value"))


def test_a_written_workbook_holds_no_formula():
    book = load_workbook(io.BytesIO(WRITERS["excel"](Instance.from_dict({"left": {"=1+1": ["@X"]}, "title": "=2"}))))
    assert book["Left"]["A2"].value == "=1+1"
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "inlineStr", "n"}


def test_both_templates_are_one_solvable_instance():
    archive = zipfile.ZipFile(io.BytesIO(csv_template()))
    instance = read(*((name, archive.read(name)) for name in ("students.csv", "projects.csv")))
    assert instance == read(excel_template(), suffix=".xlsx")
    assert (instance.warnings, instance.ties(0), solve(instance).size) == ((), [["North"], ["South", "East"]], 4)
    assert read(excel_template()).warnings == ()


def test_damaged_tables_give_an_instance_or_an_instance_error():
    chance, outcomes = random.Random(0), set()
    pieces = ["", *',;\t"\n[]()=0 ', "NA", "Capacity", "Rank", "Choice 1", "1e999", "-1", "\n\n", ",,", "²", "Min"]
    for _ in range(6000):
        texts = [chance.choice(LEFT_TABLES), chance.choice([RIGHT, PLACES, *LEFT_TABLES]), PLACES]
        texts = texts[: chance.randint(1, 3)]
        for _ in range(chance.randint(1, 4)):
            which = chance.randrange(len(texts))
            at = chance.randrange(len(texts[which]) + 1)
            texts[which] = texts[which][:at] + chance.choice(pieces) + texts[which][at + chance.choice([0, 1, 6, 40]) :]
        layout = chance.choice([None] * 8 + ["rows", "columns", "list", "long", "grid", "grid-columns", "capacities"])
        try:
            outcomes.add(type(read(*texts, layout=layout, values=chance.choice([None, None, "ranks", "order"]))))
        except InstanceError:
            outcomes.add(InstanceError)
    assert outcomes == {Instance, InstanceError}


def test_damaged_workbooks_give_an_instance_or_an_instance_error():
    chance, outcomes = random.Random(0), set()
    originals = [zipfile.ZipFile(io.BytesIO(content)) for content in (excel_template(), WRITERS["excel"](generate(4)))]
    for _ in range(150):
        original, damaged = chance.choice(originals), io.BytesIO()
        victim = chance.choice(original.namelist())
        with zipfile.ZipFile(damaged, "w") as archive:
            for name in original.namelist():
                content = original.read(name)
                at = chance.randrange(len(content))
                archive.writestr(name, content[:at] + b"7" + content[at + 1 :] if name == victim else content)
        try:
            outcomes.add(type(read(damaged.getvalue())))
        except InstanceError:
            outcomes.add(InstanceError)
    assert outcomes == {Instance, InstanceError}
