"""Every file is accounted for: it is used or named as skipped, and a reading that does not explain it asks why."""

import io
import zipfile

import pytest

from tbls_core import InstanceError, load
from tbls_core.decisions.state import File
from tbls_core.files.options import ReadOptions
from tbls_core.files.own_workbook import workbook_bytes
from tbls_core.files.reading import read_sources
from tbls_core.files.sources import Source
from tbls_core.files.templates import csv_template, excel_template
from tbls_core.files.uploads import is_whole
from tbls_core.model.limits import LIBRARY_LIMITS, ReadLimits
from tests.core.files.files import lists_of, read, warned
from tests.core.files.test_cases import answering, files, written

STUDENTS = "Student,Choice 1,Choice 2\nAna,Oak,Elm\nBo,Elm,Yew\nCy,Oak,Yew\nDi,Yew,Oak"
PROJECTS = "Project,Capacity\nOak,2\nElm,1\nYew,2"
LISTS = "Ana: Oak Elm | Bo: Elm Yew | Cy: Oak Yew | Di: Yew Oak"


def sources(*contents):
    return [Source(content, f"{'abcd'[at]}.csv") for at, content in enumerate(contents)]


def zipped(compression=zipfile.ZIP_DEFLATED, **files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", compression) as archive:
        for name, content in files.items():
            archive.writestr(name.replace("_", "."), content)
    return output.getvalue()


@pytest.mark.parametrize(
    "class_list",
    ["Naam,Klas\nEd,4b\nDi,4a\nCy,4a\nBo,4b\nAna,4a", "Ana\nBo\nCy\nDi\nEd", "Pupil\nana\nBO\nCy\nDi\nEd"],
)
@pytest.mark.parametrize("places", [[], [PROJECTS]], ids=["alone", "with places"])
def test_a_class_list_adds_those_who_have_not_answered(class_list, places):
    instance = read(class_list, STUDENTS, *places)
    assert written(instance) == f"{LISTS} | Ed:" and len(instance.right) == 3
    assert warned(instance, "Ed gave no choices")


def test_a_class_list_carries_its_columns_and_strangers_to_it_are_named():
    instance = read(STUDENTS, "Name,Tutor group\nAna,4a\nBo,4b\nCy,4a")
    assert instance.carried[0]["Tutor group"] == ("4a", "4b", "4a", "") and warned(instance, "though they answered: Di")


def test_pairs_of_those_who_answered_could_be_three_things():
    given = sources(STUDENTS, PROJECTS, "Wie,Wat\nAna,Elm\nCy,Oak\nDi,Oak")
    assert answering(given, "These pairs are fixed")[0].to_dict()["fixed"] == [
        ["Ana", "Elm"],
        ["Cy", "Oak"],
        ["Di", "Oak"],
    ]
    assert len(answering(given, "These pairs are barred")[0].to_dict()["barred"]) == 3
    assert written(answering(given, "Leave it out")[0]) == LISTS


def test_a_slip_in_a_table_of_fixed_pairs_adds_nobody():
    with pytest.raises(InstanceError, match="Did you mean 'Annabel'"):
        read(STUDENTS.replace("Ana", "Annabel"), PROJECTS, ("fixed.csv", "Student,Project\nAnnabell,Oak"))


def test_every_sheet_is_named_in_the_reading():
    sheets = {"Wishes": [row.split(",") for row in STUDENTS.split("\n")], "Instructions": [["Fill"], ["it in"]]}
    instance = read(
        workbook_bytes(sheets | {"Rooms": [["Floor", "Key"], ["Top", "red"], ["Low", "blue"]]}), suffix=".xlsx"
    )
    messages = " ".join((*instance.reading, *instance.warnings))
    assert all(f"Sheet {name}" in messages for name in ("Wishes", "Instructions", "Rooms"))


@pytest.mark.parametrize(
    "other",
    [
        {"Notes": [["Item", "Note"], ["Deadline", "Friday"], ["Room", "B12"], ["Contact", "Office"]]},
        {"Supervisors": [["Supervisor", "Max students"], ["Wu", 2], ["Ito", 1]]},
        {
            "Supervisors": [
                ["Supervisor", "Email", "Office"],
                ["Wu", "wu@example.org", "B1"],
                ["Ito", "ito@example.org", "B2"],
            ]
        },
    ],
)
def test_a_workbook_of_places_with_another_sheet_is_not_a_whole_instance(other):
    projects = [["Project", "Capacity", "Supervisor"], ["Oak", 2, "Wu"], ["Elm", 1, "Wu"], ["Yew", 2, "Ito"]]
    book = workbook_bytes({"Projects": projects, **other})
    assert not is_whole(File("projects.xlsx", book), LIBRARY_LIMITS)
    assert written(read(STUDENTS, ("projects.xlsx", book))) == LISTS
    assert is_whole(File("template.xlsx", excel_template()), LIBRARY_LIMITS)


def test_columns_that_look_like_preferences_are_not_passed_over_in_silence():
    table = "Student,Choice 1,Choice 2,A,B,C\nAna,Oak,Elm,1,2,3\nBo,Elm,Yew,3,1,2\nCy,Oak,Yew,2,3,1\nDi,Yew,Oak,1,3,2"
    assert written(read(table)) == LISTS and warned(read(table), "look like preferences too")
    assert written(answering(sources(table), "Read those")[0]).startswith("Ana: A B C | Bo: B C A")


def test_a_table_of_places_that_nobody_chose_is_asked_about():
    given = STUDENTS, PROJECTS, "Room,Keyholder\nCellar,Ana\nAttic,Wu"
    with pytest.raises(InstanceError, match=r"c.csv was taken to be a table of capacities, .* nobody chose any"):
        read(*given)
    assert len(answering(sources(*given), "Leave it out")[0].right) == 3


def test_a_note_on_the_order_goes_when_the_order_is_given():
    table = "Name,Good,Best\nAna,Oak,Elm\nBo,Elm,Yew\nCy,Oak,Yew\nDi,Yew,Oak"
    assert warned(read(table), "best to worst: Good and Best")
    assert not warned(read(table, roles={"Best": "choice 1", "Good": "choice 2"}), "best to worst")


def test_a_reading_says_which_criterion_decided_it():
    assert warned(load(*files("headerless-surname-as-first-choice")), "because its cells look most like that")


@pytest.mark.parametrize("title", ["Oak; a study", "E = Oak"])
def test_a_title_with_a_dividing_mark_is_not_split(title):
    places = PROJECTS.replace("Oak", title)
    assert read(STUDENTS.replace("Oak", title), places).ties(0) == [[title], ["Elm"]]
    assert read(f"Name,Ranking\nAna,{title};Elm;\nBo,Yew;{title};", places).ties(1) == [["Yew"], [title]]


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    with pytest.raises(InstanceError, match="row 3: 'Bo' lists 'Ash'"):
        read('Student,Why,Choice 1\nAna,"one\ntwo\nthree",Oak\nBo,,Ash', PROJECTS)


def test_an_edit_that_counted_lines_still_finds_its_cell(tmp_path):
    (tmp_path / "a.csv").write_text('Student,Why,Choice 1\nAna,"one\ntwo",Oak\nBo,,Ash')
    mapping = {"format": "tbls-mapping", "version": 1, "tables": [{"label": "a.csv", "edits": [[4, 3, "Ash", "Elm"]]}]}
    assert load(tmp_path / "a.csv", mapping=mapping).right == ("Oak", "Elm")


def test_a_negative_number_among_ranks_is_asked_about_and_is_never_a_first_choice():
    grid = "Name,Oak,Elm,Yew\nAna,1,2,-1\nBo,3,1,2\nCy,-1,-1,1"
    with pytest.raises(InstanceError, match="low or high"):
        read(grid)
    assert written(read(grid, values="ranks")) == "Ana: Oak Elm | Bo: Elm Yew Oak | Cy: Yew"


def test_words_that_nobody_knows_are_put_in_order():
    grid = (
        "Naam,Eik,Iep,Taxus\nAna,graag,kan,liever niet\nBo,kan,kan,graag\nCy,graag,graag,liever niet\nDi,kan,graag,kan"
    )
    expected = "Ana: Eik Iep | Bo: Taxus (Eik Iep) | Cy: (Eik Iep) | Di: Iep (Eik Taxus)"
    assert written(answering(sources(grid), "graag, then kan")[0]) == expected
    assert written(read(grid, scale=["Graag", "kan"])) == expected
    with pytest.raises(InstanceError, match="preferences in words"):
        read(grid, scale=["yes"])


@pytest.mark.parametrize("scale", ["yes", ["yes", "YES"], [""], [1]])
def test_a_bad_scale_is_named(scale):
    with pytest.raises(InstanceError, match="The option scale"):
        read(STUDENTS, scale=scale)


def test_questions_with_yes_or_no_beside_the_choices_are_no_grid():
    table = "Naam,Auto,Fiets,Bus,Liefst,Anders\nAna,ja,ja,nee,Oak,Elm\nBo,nee,ja,ja,Elm,Yew\n"
    table += "Cy,ja,nee,nee,Oak,Yew\nDi,ja,ja,ja,Yew,Oak"
    assert written(read(table)) == LISTS


def test_our_own_zipped_template_opens():
    assert lists_of(read(csv_template(), suffix=".zip")) == lists_of(read(excel_template(), suffix=".xlsx"))


def test_a_zip_names_what_it_passes_over():
    instance = read(zipped(a_csv=STUDENTS, b_csv=PROJECTS, logo_png=b"\x89PNG"), suffix=".zip")
    assert instance.places == 5 and warned(instance, "logo.png was skipped")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped(logo_png=b"x"), "no table in it"),
        (zipped(), "no table in it"),
        (zipped(a_csv=zipped(b_csv=STUDENTS)), "another zip"),
        (zipped(a_csv=" " * 2_000_000), "unpacks to more than 1 MB"),
        (zipped(zipfile.ZIP_BZIP2, a_csv=STUDENTS), "cannot be unpacked"),
        (zipped(zipfile.ZIP_STORED, a_csv=STUDENTS).replace(b"Ana", b"Anx"), "cannot be unpacked"),
    ],
    ids=range(6),
)
def test_a_zip_that_cannot_be_read_is_named(content, message):
    with pytest.raises(InstanceError, match=message):
        read_sources([Source(content, "export.zip")], ReadOptions(), ReadLimits(megabytes=1))


def test_a_strict_open_xml_workbook():
    strict = {
        b"http://schemas.openxmlformats.org/spreadsheetml/2006/main": b"http://purl.oclc.org/ooxml/spreadsheetml/main",
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships": b"http://purl.oclc.org/ooxml/officeDocument/relationships",
    }
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(excel_template())) as usual, zipfile.ZipFile(output, "w") as archive:
        for name in usual.namelist():
            content = usual.read(name)
            for old, new in strict.items():
                content = content.replace(old, new)
            archive.writestr(name, content)
    assert read(output.getvalue(), suffix=".xlsx") == read(excel_template(), suffix=".xlsx")


def test_too_many_people_are_refused_before_the_guess(monkeypatch):
    monkeypatch.setattr("tbls_core.files.reading.choose", None)
    table = "Student,Choice 1\n" + "".join(f"s{at},Oak\n" for at in range(101))
    with pytest.raises(InstanceError, match="more than 100 agents"):
        read_sources([Source(table, "a.csv")], ReadOptions(), ReadLimits(agents=100))


def in_lines(form, students):
    left = "".join(f"s{at}: Oak\n" for at in range(students))
    right = f"Oak 2: {' '.join(f's{at}' for at in range(students))}\nElm:\nYew:\n"
    numbers = "".join(f"{at} 1\n" for at in range(1, students + 1))
    return {
        "one side": left,
        "headings": f"[students]\n{left}[projects]\n{right}",
        "an empty line": f"{left}\n{right}",
        "numbered": f"{students} 1\n{numbers}1 : 2 : {' '.join(map(str, range(1, students + 1)))}\n",
    }[form]


@pytest.mark.parametrize("form", ["one side", "headings", "an empty line", "numbered"])
def test_too_many_lines_on_a_side_are_refused_before_they_are_parsed(monkeypatch, form):
    limits = ReadLimits(agents=100)
    assert len(read_sources([Source(in_lines(form, 100))], ReadOptions(), limits).left) == 100
    monkeypatch.setattr("tbls_core.files.sources.read_notation", None)
    monkeypatch.setattr("tbls_core.files.sources.read_numbered", None)
    with pytest.raises(InstanceError, match="more than 100 agents"):
        read_sources([Source(in_lines(form, 101))], ReadOptions(), limits)


@pytest.mark.parametrize(
    ("case", "file", "old", "new"),
    [
        ("qualtrics-in-german", "q.csv", "Projekte - Oak", "Projekte – Oak"),
        ("qualtrics-in-german", "q.csv", "2031-01-02", "2 Jan 2031"),
        ("qualtrics-in-german", "q.csv", "StartDate,", "Autumn survey\nStartDate,"),
        ("surveymonkey-two-headers", "survey.csv", "Senior,,Ana", "SENIOR,,Ana"),
        ("surveymonkey-two-headers", "survey.csv", "2026-09-01", "1 Sep 2026"),
        ("two-row-header-loses-capacities", "activities.csv", "Details,", "Clubs\nDetails,"),
        ("roster-becomes-places", "students.csv", "Student Name,", "Who,School\nStudent Name,"),
        ("surveymonkey-two-headers", "survey.csv", "Ana,Bo,Cy\n", "Ana,Bo,Cy,Remarks\n"),
        ("surveymonkey-two-headers", "survey.csv", "Fay,,,,1,2,3", "Fay,,,,1,2,3,checked"),
        ("moodle-in-french", "export.csv", "Prénom,Nom,", "PRÉNOM,NOM,"),
        ("headerless-surname-as-first-choice", "campers.csv", "Ana,Vale", "Summer camp\n\nAna,Vale"),
        ("conflict-column-passed-over", "bids.csv", "preference,conflict\n", "preference,conflict\n-,,-,\n"),
        ("word-grid-words-as-places", "shifts.csv", "Cy,Possible", "Cy,possible."),
    ],
)
def test_small_differences_in_a_file_change_nothing(case, file, old, new):
    texts = {path.name: path.read_text(encoding="utf-8") for path in files(case)}
    assert old in texts[file]
    changed = texts | {file: texts[file].replace(old, new)}
    before = read(*texts.items(), scale=["Ideal", "Possible"])
    after = read(*changed.items(), scale=["Ideal", "Possible"])
    assert lists_of(after) == lists_of(before)


def test_a_header_with_no_rows_is_no_applicant():
    with pytest.raises(InstanceError, match="a header but no rows"):
        read("paper,email,preference,conflict")


@pytest.mark.parametrize(
    "places", ["Item,Times to be given\nA,0\nB,2\nC,5", "Project,Supervisor,Places\nOak,Wu,2\nElm,Wu,1\nYew,Ito,3"]
)
def test_a_list_of_places_alone_is_not_taken_for_preferences(places):
    with pytest.raises(InstanceError, match="may be just the list of places"):
        read(places)


def test_columns_that_share_no_name_are_not_taken_for_choices():
    table = "Name,Staff,Wanted\nAna,Wu,Oak\nBo,Ito,Elm\nCy,Wu,Oak\nDi,Roy,Yew"
    instance = answering(sources(table), "'Wanted' alone holds the lists")[0]
    assert written(instance) == "Ana: Oak | Bo: Elm | Cy: Oak | Di: Yew"


def test_stars_are_a_scale_and_no_options():
    table = "Name,Oak,Elm,Yew\nAna,***,*,**\nBo,*,***,**\nCy,**,*,***\nDi,***,**,*"
    with pytest.raises(InstanceError, match="options called '\\*'"):
        read(table)
    assert written(read(table, scale=["***", "**"])) == "Ana: Oak Yew | Bo: Elm Yew | Cy: Yew Oak | Di: Oak Elm"


def test_pairs_of_people_who_did_not_answer_are_known_by_the_heading_over_their_names():
    instance = answering(sources(STUDENTS, PROJECTS, "Student,Project\nEd,Elm\nFay,Yew"), "These pairs are fixed")[0]
    assert instance.to_dict()["fixed"] == [["Ed", "Elm"], ["Fay", "Yew"]]
    assert written(read(STUDENTS, PROJECTS, "Project,Room\nElm,North\nYew,South")) == LISTS


NUMBERED_GRID = "Student,1,2,3\n" + "\n".join(f"{n},{n % 2},0.5,{1 - n % 2}" for n in range(1, 9))
NUMBERED_MARKS = "Student,1,2,3\n" + "\n".join(f"{n},0.{n}1,0.{9 - n}2,0.{n}3" for n in range(1, 9))
NAMED_CHOICES = "Student,Choice 1,Choice 2\n" + "\n".join(f"s{n},Oak,Elm" for n in range(1, 9))
NAMED_RANKINGS = "Project,Capacity,Choice 1,Choice 2,Choice 3\nOak,4,s1,s2,s3\nElm,4,s4,s5,s6"


@pytest.mark.parametrize(
    ("tables", "prefix"),
    [
        ((NUMBERED_GRID, "Project,Capacity\n1,3\n2,3\n3,3"), ""),
        ((NUMBERED_GRID, NUMBERED_MARKS, "Project,Capacity\n1,3\n2,3\n3,3"), ""),
        ((NAMED_CHOICES, NAMED_RANKINGS), "s"),
    ],
    ids=["one grid", "two grids", "both sides' choices"],
)
def test_a_class_list_gives_its_columns_to_the_students_where_the_names_could_be_either_sides(tables, prefix):
    programmes = ("Law", "Art", "Art", "Law", "Art", "Law", "Law", "Art")
    rows = (f"{prefix}{n},{programme},{n % 3 + 1}" for n, programme in enumerate(programmes, 1))
    instance = read(*tables, "\n".join(["Student ID,Programme,Year", *rows]))
    assert instance == read(*tables) and instance.carried[0]["Programme"] == programmes and not instance.carried[1]


def test_two_numbers_beside_the_places_may_be_a_minimum_and_a_capacity():
    given = sources(STUDENTS, "Werk,Van,Tot\nOak,1,2\nElm,2,3\nYew,1,4")
    data = answering(given, "'Tot', with 'Van' as the minimum")[0].to_dict()
    assert (data["minimums"], data["capacities"]) == ({"Oak": 1, "Elm": 2, "Yew": 1}, {"Oak": 2, "Elm": 3, "Yew": 4})


def test_a_yes_or_no_beside_scores_is_asked_about_and_can_bar_its_pairs():
    bids = "Wer,Was,Punkte,Befangen\nAna,P1,9,ja\nAna,P2,3,nein\nBo,P1,2,nein\nBo,P2,7,nein\nCy,P1,1,nein\nCy,P3,7,ja"
    bids += "\nAna,P3,1,nein"
    instance = read(bids)
    assert written(instance) == "Ana: P1 P2 P3 | Bo: P2 P1 | Cy: P3 P1"
    assert warned(instance, "'Befangen' marks some pairs")
    assert read(bids, roles={"Befangen": "conflict"}).to_dict()["barred"] == [["Ana", "P1"], ["Cy", "P3"]]


def test_signed_bids_are_preferred_to_another_score_and_a_first_name_is_no_first_choice():
    rows = ["1,Ana,Vale,5,0", "2,Ana,Vale,-3,1", "1,Bo,Reed,2,1", "2,Bo,Reed,20,0"]
    instance = read("\n".join(["paper,first,last,preference,topic_score", *rows]))
    assert written(instance) == "1: Vale Reed | 2: Reed Vale"
