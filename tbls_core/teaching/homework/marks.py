"""Marking the responses against the key. Whatever is in doubt gets no mark, and a note that says why."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from tbls_core.files.matchings import csv_text
from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.sheet import is_record
from tbls_core.model.drafts.draft import Draft, Row
from tbls_core.model.drafts.repeats import Responses
from tbls_core.model.errors import shown
from tbls_core.model.words import counted, joined, some
from tbls_core.teaching.homework.key import KeyedSheet
from tbls_core.teaching.homework.responses import Export, read_export
from tbls_core.teaching.homework.typed_answers import chosen_letters, is_blank


@dataclass
class Marked:
    """One student's line of the marks."""

    sheet: KeyedSheet
    has_responded: bool = True
    points: list[int | None] = field(default_factory=list)  # by question; None where it was not understood
    doubts: list[str] = field(default_factory=list)  # what the teacher must settle before there is a mark
    remarks: list[str] = field(default_factory=list)

    @property
    def mark(self) -> int | None:
        return sum(filter(None, self.points)) if self.has_responded and not self.doubts else None


@dataclass(frozen=True)
class Marks:
    students: list[Marked]  # in the order of the key
    strays: list[str]  # for each response that could not be given to a student, why
    reading: str  # which columns were used

    @property
    def out_of(self) -> int:
        return len(self.students[0].sheet.questions)

    @property
    def to_settle(self) -> list[str]:
        return [*(f"{each.sheet.student}: {doubt}" for each in self.students for doubt in each.doubts), *self.strays]

    @property
    def remarks(self) -> list[str]:
        """On responses that were marked all the same."""
        responded = (each for each in self.students if each.has_responded)
        return [f"{each.sheet.student}: {remark}" for each in responded for remark in each.remarks]

    @property
    def missing(self) -> list[str]:
        return [str(each.sheet.student) for each in self.students if not each.has_responded]

    def summary(self) -> str:
        marks = [each.mark for each in self.students if each.mark is not None]
        mean = f" The mean is {sum(marks) / len(marks):.1f} out of {self.out_of}." if marks else ""
        return f"Marked {len(marks):,} of {counted(len(self.students), 'student')}.{mean}"

    def rows(self) -> list[list[str | int | None]]:
        """The headings, a row for each student, and one for each response that is nobody's."""
        numbers = range(1, self.out_of + 1)
        rows: list[list[str | int | None]] = [
            ["name", "id", "email", "mark", "out of", *(f"Q{number}" for number in numbers), "note"]
        ]
        for each in self.students:
            points = each.points or [None] * self.out_of
            rows.append([*each.sheet.student, each.mark, self.out_of, *points, " ".join(each.doubts + each.remarks)])
        return rows + [[*[None] * (len(rows[0]) - 1), stray] for stray in self.strays]

    def brief_rows(self) -> list[list[str | int | None]]:
        """For a screen, where the notes are given apart. A question mark stands for what is in doubt."""
        rows: list[list[str | int | None]] = [["Student", f"Out of {self.out_of}"]]
        rows[0] += [f"Q{number}" for number in range(1, self.out_of + 1)]
        for each in self.students:
            cells = [each.mark, *(each.points or [None] * self.out_of)]
            lacking = "?" if each.has_responded else None
            rows.append([str(each.sheet.student), *(lacking if cell is None else cell for cell in cells)])
        return rows

    def csv(self) -> str:
        return csv_text(self.rows())


def mark(answers: Table, key: Sequence[KeyedSheet], repeats: str | None = None) -> Marks:
    """A point for each question whose right options, and no others, were chosen.

    ``repeats`` is "first" or "last", to say which of a student's differing responses counts.
    """
    export = read_export(answers, key)
    rows_of, remarks_on, strays = defaultdict(list), {}, []
    for row in export.body:
        owner = export.register.owner_of(answers.rows[row])
        if owner.sheet is None:
            strays.append(f"Row {answers.numbers[row]} was not marked. {owner.remark}")
        else:
            rows_of[owner.sheet].append(row)
            remarks_on[row] = owner.remark
    chosen_rows = _by_time(export, rows_of, repeats) if repeats else {}
    students = []
    for at, sheet in enumerate(key):
        marked = _marked(export, sheet, rows_of[at], chosen_rows.get(at))
        marked.remarks += dict.fromkeys(remarks_on[row] for row in rows_of[at] if remarks_on[row])
        students.append(marked)
    return Marks(students, strays, _reading(export))


def _marked(export: Export, sheet: KeyedSheet, rows: list[int], chosen_row: int | None) -> Marked:
    if not rows:
        return Marked(sheet, has_responded=False, remarks=["No response."])
    if len(rows) == 1:
        return _marked_row(export, sheet, rows[0])
    numbers = export.table.numbers
    repeated = f"Responded {len(rows)} times, in rows {some([str(numbers[row]) for row in rows])}"
    if len({_choices(export, sheet, row) for row in rows}) == 1:
        marked = _marked_row(export, sheet, rows[0])
        marked.remarks.append(f"{repeated}, with the same answers.")
    elif chosen_row is not None:
        marked = _marked_row(export, sheet, chosen_row)
        marked.remarks.append(f"{repeated}. Row {numbers[chosen_row]} was marked.")
    else:
        marked = Marked(sheet, doubts=[f"{repeated}, with different answers. Say whether the first or last counts."])
    return marked


def _choices(export: Export, sheet: KeyedSheet, row: int) -> tuple[frozenset[str] | str, ...]:
    """For each question, the letters that were chosen or, if it was not understood, the text."""
    choices: list[frozenset[str] | str] = []
    for column, question in zip(export.answer_columns, sheet.questions, strict=True):
        text = cell(export.table.rows[row], column)
        letters = frozenset() if is_blank(text) else chosen_letters(text, question.options)
        # "Weakly and strongly stable" may be a right answer at length, or a guess at two.
        if letters is None or (len(letters) > 1 and not question.several):
            choices.append(text)
        else:
            choices.append(letters)
    return tuple(choices)


def _marked_row(export: Export, sheet: KeyedSheet, row: int) -> Marked:
    marked, unanswered = Marked(sheet), []
    for number, (choice, question) in enumerate(zip(_choices(export, sheet, row), sheet.questions, strict=True), 1):
        if isinstance(choice, str):
            right = joined([f"{letter} ({question.options[letter]})" for letter in sorted(question.answer)])
            marked.points.append(None)
            marked.doubts.append(
                f"Question {number}, in row {export.table.numbers[row]}, was not understood: {shown(choice)}. "
                f"The right answer is {right}."
            )
        else:
            marked.points.append(int(choice == question.answer))
            if not choice:
                unanswered.append(str(number))
    if unanswered:
        marked.remarks.append(f"Nothing was chosen in question{'s' if unanswered[1:] else ''} {joined(unanswered)}.")
    return marked


def _by_time(export: Export, rows_of: dict[int, list[int]], repeats: str) -> dict[int, int]:
    """Each student's first or last row: by the times in the table or, if it has none, as the rows stand."""

    def time_in(row: int) -> str:
        return next((text for text in export.table.rows[row] if is_record(text) and "@" not in text), "")

    sent = [Row(str(sheet), None, str(row), sent=time_in(row)) for sheet, rows in rows_of.items() for row in rows]
    responses = Responses(sent, Draft(repeats=repeats))
    for response in sent:
        responses.add(response)
    return {int(response.name): int(response.place) for response in responses.kept}


def _reading(export: Export) -> str:
    headings = [shown(heading) for heading in export.table.headings(export.header)]
    personal = dict.fromkeys(headings[column] for detail in export.register.details for column in detail.columns)
    first, last = headings[export.answer_columns[0]], headings[export.answer_columns[-1]]
    answers = first if len(export.answer_columns) == 1 else f"{first} to {last}"
    return f"Students were recognised by {joined(list(personal))}, and answers were read from {answers}."
