"""Marking the responses against the key. A response that is in doubt gets a note instead of a mark."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from tbls_core.files.matchings import csv_text
from tbls_core.files.tables.cells import Table, cell
from tbls_core.model.drafts.draft import Draft, Row
from tbls_core.model.drafts.repeats import Responses
from tbls_core.model.errors import shown
from tbls_core.model.words import counted, joined, some
from tbls_core.teaching.homework.key import KeyedSheet
from tbls_core.teaching.homework.responses import Export, read_export
from tbls_core.teaching.homework.tables import is_time
from tbls_core.teaching.homework.typed_answers import chosen_letters, is_blank

Cell = str | int | None  # of a table of marks


@dataclass
class Marked:
    """One student's line of the marks."""

    sheet: KeyedSheet
    has_responded: bool = True
    points: list[int | None] = field(default_factory=list)  # by question; None where the answer was not understood
    doubts: list[str] = field(default_factory=list)  # what the teacher must settle before there is a mark
    remarks: list[str] = field(default_factory=list)  # what the teacher may like to know

    @property
    def mark(self) -> int | None:
        """The sum of the points, or ``None`` if there was no response or something is in doubt."""
        if not self.has_responded or self.doubts:
            return None
        return sum(point for point in self.points if point is not None)


@dataclass(frozen=True)
class Marks:
    """The marks of a whole class."""

    students: list[Marked]  # in the order of the key
    strays: list[str]  # a message for each response that could not be matched to a student
    reading: str  # a sentence that says which columns were used

    @property
    def out_of(self) -> int:
        """The highest possible mark."""
        return len(self.students[0].sheet.questions)

    @property
    def to_settle(self) -> list[str]:
        """A message for everything that the teacher must correct before it can be marked."""
        doubts = [f"{marked.sheet.student}: {doubt}" for marked in self.students for doubt in marked.doubts]
        return doubts + self.strays

    @property
    def remarks(self) -> list[str]:
        """The notes on responses that need no correction."""
        responded = [marked for marked in self.students if marked.has_responded]
        return [f"{marked.sheet.student}: {remark}" for marked in responded for remark in marked.remarks]

    @property
    def missing(self) -> list[str]:
        """The students who have not responded."""
        return [str(marked.sheet.student) for marked in self.students if not marked.has_responded]

    def summary(self) -> str:
        """How many students have a mark, and the mean, in words."""
        marks = [marked.mark for marked in self.students if marked.mark is not None]
        mean = f" The mean is {sum(marks) / len(marks):.1f} out of {self.out_of}." if marks else ""
        return f"Marked {len(marks):,} of {counted(len(self.students), 'student')}.{mean}"

    def rows(self) -> list[list[Cell]]:
        """The full table: the headings, a row for each student, and one for each response that matches no student."""
        headings: list[Cell] = ["name", "id", "email", "mark", "out of", *self._question_headings(), "note"]
        rows = [headings]
        for marked in self.students:
            note = " ".join(marked.doubts + marked.remarks)
            rows.append([*marked.sheet.student, marked.mark, self.out_of, *self._points_of(marked), note])
        empty_cells = [None] * (len(headings) - 1)
        for stray in self.strays:
            rows.append([*empty_cells, stray])
        return rows

    def brief_rows(self) -> list[list[Cell]]:
        """The table for a screen, without the notes. A question mark stands for a figure that is in doubt."""
        rows: list[list[Cell]] = [["Student", f"Out of {self.out_of}", *self._question_headings()]]
        for marked in self.students:
            placeholder = "?" if marked.has_responded else None
            figures = [marked.mark, *self._points_of(marked)]
            rows.append([str(marked.sheet.student), *(placeholder if figure is None else figure for figure in figures)])
        return rows

    def csv(self) -> str:
        """The full table as CSV."""
        return csv_text(self.rows())

    def _question_headings(self) -> list[str]:
        return [f"Q{number}" for number in range(1, self.out_of + 1)]

    def _points_of(self, marked: Marked) -> list[int | None]:
        return marked.points or [None] * self.out_of


def mark(answers: Table, key: Sequence[KeyedSheet], repeats: str | None = None) -> Marks:
    """Mark a form's export, ``answers``. A question earns a point if all its right options, and no others, are chosen.

    ``repeats`` is "first" or "last", to say which counts if a student sent responses that differ. With ``None``, such a
    student gets no mark. Raises ``InputError`` if it is not clear which columns hold the students and their answers.
    """
    export = read_export(answers, key)
    rows_by_sheet: dict[int, list[int]] = defaultdict(list)  # a sheet is known by its position in the key
    remark_by_row, strays = {}, []
    for row in export.body:
        owner = export.register.owner_of(answers.rows[row])
        if owner.sheet is None:
            strays.append(f"Row {answers.numbers[row]} was not marked. {owner.remark}")
        else:
            rows_by_sheet[owner.sheet].append(row)
            remark_by_row[row] = owner.remark
    row_that_counts = _first_or_last_rows(export, rows_by_sheet, repeats) if repeats else {}

    students = []
    for position, sheet in enumerate(key):
        rows = rows_by_sheet[position]
        marked = _mark_student(export, sheet, rows, row_that_counts.get(position))
        distinct_remarks = dict.fromkeys(remark_by_row[row] for row in rows if remark_by_row[row])
        marked.remarks.extend(distinct_remarks)
        students.append(marked)
    return Marks(students, strays, _describe_columns(export))


def _mark_student(export: Export, sheet: KeyedSheet, rows: list[int], row_that_counts: int | None) -> Marked:
    """Mark a student who has these rows of the export. ``row_that_counts`` is used if the rows disagree."""
    if not rows:
        return Marked(sheet, has_responded=False, remarks=["No response."])
    if len(rows) == 1:
        return _mark_row(export, sheet, rows[0])
    row_numbers = export.table.numbers
    repeated = f"Responded {len(rows)} times, in rows {some([str(row_numbers[row]) for row in rows])}"
    rows_agree = len({_choices_in(export, sheet, row) for row in rows}) == 1
    if rows_agree:
        marked = _mark_row(export, sheet, rows[0])
        marked.remarks.append(f"{repeated}, with the same answers.")
    elif row_that_counts is not None:
        marked = _mark_row(export, sheet, row_that_counts)
        marked.remarks.append(f"{repeated}. Row {row_numbers[row_that_counts]} was marked.")
    else:
        marked = Marked(sheet, doubts=[f"{repeated}, with different answers. Say whether the first or last counts."])
    return marked


def _choices_in(export: Export, sheet: KeyedSheet, row: int) -> tuple[frozenset[str] | str, ...]:
    """For each question, the letters that the row chose. For an answer that was not understood, its text."""
    choices: list[frozenset[str] | str] = []
    for column, question in zip(export.answer_columns, sheet.questions, strict=True):
        text = cell(export.table.rows[row], column)
        letters = frozenset() if is_blank(text) else chosen_letters(text, question.options)
        # Two options where one is asked for are left to the teacher. "Weakly and strongly stable" may be a right
        # answer written out in full, or two guesses.
        if letters is None or (len(letters) > 1 and not question.several):
            choices.append(text)
        else:
            choices.append(letters)
    return tuple(choices)


def _mark_row(export: Export, sheet: KeyedSheet, row: int) -> Marked:
    marked = Marked(sheet)
    unanswered = []
    for number, (choice, question) in enumerate(zip(_choices_in(export, sheet, row), sheet.questions, strict=True), 1):
        if isinstance(choice, str):
            right_answer = joined([f"{letter} ({question.options[letter]})" for letter in sorted(question.answer)])
            marked.points.append(None)
            marked.doubts.append(
                f"Question {number}, in row {export.table.numbers[row]}, was not understood: {shown(choice)}. "
                f"The right answer is {right_answer}."
            )
        else:
            marked.points.append(1 if choice == question.answer else 0)
            if not choice:
                unanswered.append(str(number))
    if unanswered:
        noun = "question" if len(unanswered) == 1 else "questions"
        marked.remarks.append(f"Nothing was chosen in {noun} {joined(unanswered)}.")
    return marked


def _first_or_last_rows(export: Export, rows_by_sheet: dict[int, list[int]], repeats: str) -> dict[int, int]:
    """By sheet: the student's first or last row, going by the times in the table or else by the order of the rows.

    The reader of preference lists already chooses among repeated responses, so each row is handed to it as a response
    whose name is the sheet's position and whose place is the row's.
    """

    def time_in(row: int) -> str:
        return next((text for text in export.table.rows[row] if is_time(text)), "")

    sent = [Row(str(sheet), None, str(row), sent=time_in(row)) for sheet, rows in rows_by_sheet.items() for row in rows]
    responses = Responses(sent, Draft(repeats=repeats))
    for response in sent:
        responses.add(response)
    return {int(response.name): int(response.place) for response in responses.kept}


def _describe_columns(export: Export) -> str:
    """A sentence that names the columns from which the students and their answers were read."""
    headings = [shown(heading) for heading in export.table.headings(export.header)]
    identifying = dict.fromkeys(headings[column] for detail in export.register.details for column in detail.columns)
    first, last = headings[export.answer_columns[0]], headings[export.answer_columns[-1]]
    answers = f"the column {first}" if len(export.answer_columns) == 1 else f"the columns {first} to {last}"
    return f"Students were recognised by {joined(list(identifying))}. Answers were read from {answers}."
