"""From a form's export to marks. Unless a test says otherwise, Ana has both right and José has one."""

import io
import zipfile
from datetime import datetime

import pytest

from tbls_core.model.errors import InputError
from tbls_core.teaching.homework.class_list import Student
from tbls_core.teaching.homework.marks import mark
from tests.core.teaching.homework.course import ANA, KEY, keyed, table, workbook

GOOGLE = """"Timestamp","Username","Name","Sheet code","Question 1","Question 2"
"2031/01/09 10:02:11 AM GMT","jose@example.org","jose nunez","lln xqs","B","C"
"2031/01/09 10:05:40 AM GMT","private@example.com","Ana","KTR-WMP","A;C","3 pairs"
"""


def zipped(text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("Homework.csv", text)
    return content.getvalue()


EXPORTS = {
    "Google Forms": GOOGLE,
    "Google Forms, zipped": zipped(GOOGLE),
    "a Google quiz": "Timestamp,Total score,Name,Name [Score],Q1,Q1 [Score],Q1 [Feedback],Q2,Q2 [Score],Q2 [Feedback]\n"
    '1/9/2031 10:02:11,0.00 / 0,Ana Vale,-- / 0,"A, C",-- / 0,,C,-- / 0,\n'
    "1/9/2031 10:03:11,0.00 / 0,José Núñez,-- / 0,B,-- / 0,,A,-- / 0,",
    "a Google grid, shuffled": "Name,Week 3 [Question 2],Week 3 [Question 1]\nAna Vale,C,A;C\nJosé Núñez,A,B",
    # Its own ID counts the responses, and so would give each to the other student.
    "Microsoft Forms": workbook(
        [
            [
                "ID",
                "Start time",
                "Email",
                "Name",
                "Total points",
                "Student ID",
                "1.",
                "Punkte – 1.",
                "2.",
                "Punkte – 2.",
            ],
            [1, datetime(2031, 1, 9, 10, 2), "anonymous", None, 1, 2, "B;", 1, 3, 1],
            [2, datetime(2031, 1, 9, 10, 4), "anonymous", None, 2, 1, "C;A;", 1, 3, 1],
        ]
    ),
    "a Moodle quiz": "Last name,First name,State,Grade/2.00,Question 1,Response 1,Right answer 1,"
    "Question 2,Response 2,Right answer 2,Question 3,Response 3,Right answer 3\n"
    "Vale,Ana,Finished,Not yet graded,Your code,KTR-WMP,-,The first,A C,A,The second,C,A\n"
    "Núñez,José,Finished,Not yet graded,Your code,LLN-XQS,-,The first,-,A,The second,D,A",
    "Moodle in French": "Nom;Prénom;Adresse de courriel;Réponse 1;Réponse 2\n"
    "Vale;Ana;ana@example.org;a,c;c\nNúñez;José;;b;b".encode("cp1252"),
    "headed by lesson": "Homework 1\n\nWho are you?,Blocking pairs,Ties,Comments\n"
    '"Vale, Ana",m3-w1 m1-w3,3,Hard!\nNUNEZ Jose,m2-w1,2,',
    "typed by hand": "ID\t1\t2\n001\tAC\tC\n2.0\tB\tA".encode("utf-16"),
}


def marked(content, key=KEY, repeats=None):
    return mark(table(content), key, repeats)


def marks_of(marks):
    return [student.mark for student in marks.students]


@pytest.mark.parametrize("content", EXPORTS.values(), ids=EXPORTS)
def test_an_export_is_marked_and_whoever_is_not_in_it_is_missing(content):
    marks = marked(content)
    assert marks_of(marks) == [2, 1, None] and not marks.to_settle
    assert marks.missing == ["Bo Reed (3)"]


def test_only_exactly_the_right_options_earn_the_point():
    marks = marked("Name,Q1,Q2\nAna Vale,A,D\nJosé Núñez,A B,\nBo Reed,none,C")
    assert [student.points for student in marks.students] == [[0, 0], [0, 0], [0, 1]]
    assert "José Núñez (2): Nothing was chosen in question 2." in marks.remarks


def test_an_answer_that_is_not_understood_leaves_the_student_without_a_mark():
    marks = marked("Name,Q1,Q2\nAna Vale,A or C,C\nBo Reed,BD,C")
    assert marks_of(marks) == [None, None, 2] and marks.students[0].points == [None, 1]
    assert marks.to_settle == [
        "Ana Vale (1): Question 1, in row 2, was not understood: 'A or C'. The right answer is A (m1–w3) and C (m3–w1)."
    ]
    assert marks.brief_rows()[1] == ["Ana Vale (1)", "?", "?", 1]
    assert marked("Name,Q1,Q2\nAna Vale,AC,C D").students[0].points == [1, None]  # two, where one was asked for


@pytest.mark.parametrize(
    ("who", "message"),
    [
        ("Eve Stone,,", "Nobody in the key has the name 'Eve Stone'."),
        ("Anna Vale,,", "Is it Ana Vale (1)?"),
        (",,", "does not say whose"),
        ("Ana Vale,jose@example.org,", "belong to different students"),
        ("Ana Vale,,LLN-XQS", "belong to different students"),
        ("Ana Vale,,KKK-KKK", "in this key Ana Vale (1) has KTR-WMP"),
    ],
)
def test_a_response_that_is_not_surely_one_students_is_reported_and_marks_nobody(who, message):
    marks = marked(f"Name,Email,Code,Q1,Q2\nBo Reed,bo@example.org,ZPJ-TVK,BD,C\n{who},AC,C")
    assert marks_of(marks) == [None, None, 2]
    (stray,) = marks.to_settle
    assert stray.startswith("Row 3 was not marked.") and message in stray and marks.rows()[-1][-1] == stray


def test_the_key_of_other_sheets_marks_nobody():
    marks = marked(GOOGLE, [sheet._replace(code=sheet.code[::-1]) for sheet in KEY])
    assert marks_of(marks) == [None] * 3 and len(marks.to_settle) == 2


def test_namesakes_are_told_apart_or_reported():
    key = [*KEY, keyed(ANA._replace(id="4", email="av@example.org"), "MMM-NNN", "D", "A")]
    marks = marked("Name,Email,Q1,Q2\nAna Vale,av@example.org,D,A\nAna Vale,,AC,C\nBo Reed,b@x.org,BD,C", key)
    assert marks_of(marks) == [None, None, 2, 2] and "2 students have the name" in marks.to_settle[0]
    assert "Bo Reed (3): Recognised by name alone" in marks.remarks[0]


def test_a_repeated_response_is_marked_only_if_it_agrees_or_the_teacher_has_said_which_counts():
    newest_first = (
        "Time,Name,Q1,Q2\n13/01/2031 09:00,Ana Vale,AC,C\n09/01/2031 17:00,ana vale,B,A\n"
        "09/01/2031 12:00,Bo Reed,BD,C\n09/01/2031 11:00,Bo Reed,d b,3"
    )
    marks = marked(newest_first)
    assert marks_of(marks) == [None, None, 2]
    assert "in rows 2 and 3, with different answers" in marks.to_settle[0] and "the same answers" in marks.remarks[0]
    for repeats, expected, row in (("first", 0, 3), ("last", 2, 2)):
        marks = marked(newest_first, repeats=repeats)
        assert marks_of(marks) == [expected, None, 2] and f"Row {row} was marked" in marks.remarks[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Name,Q1,Q2", "has no responses"),
        ("Name,Q1,Q2\nEve Stone,A,B", "Is it the key of this class"),
        ("Name,Q1\nAna Vale,A", "The key has 2 questions, and file.csv seems to have 1 column"),
        ("Name,Q1,Q2,Q3\nAna Vale,A,B,C", "seems to have 3 columns"),
        ("Name,Q1,Q3\nAna Vale,A,B", "'Q1' and 'Q3'"),
        ("Name,Q1,Q1\nAna Vale,A,B", "Give each question one column"),
        ("Name,Try 1,Try 2,Again 1,Again 2\nAna Vale,A,B,C,D", "both 'Try 1' and 'Again 1'"),
        ("version,sheet,name,id,email,question,choose,answer,A,B\n1,KTR-WMP,Ana Vale,,,1,one,A,x,y", "is a key"),
    ],
)
def test_a_table_whose_columns_are_in_doubt_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        marked(content)


def test_no_cell_of_the_marks_can_be_run_by_a_spreadsheet():
    key = [keyed(ANA._replace(name="=Ana", id="+1"), "KTR-WMP", "A", "A")]
    cells = [cell for row in table(marked("Name,Q1,Q2\n=Ana,=1+1,@A\n=Eve,A,A", key).csv()).rows for cell in row]
    assert "'=Ana" in cells and not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_a_class_known_only_by_small_numbers_is_not_taken_for_the_forms_own_count():
    key = [sheet._replace(student=Student(sheet.student.id, sheet.student.id)) for sheet in KEY]
    assert marks_of(marked(EXPORTS["Microsoft Forms"], key)) == [2, 1, None]
