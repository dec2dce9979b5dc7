"""Exercises on paper: a handout for everyone with its answer key, or homework with a sheet for each student."""

import io
import re
import zipfile
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from tbls_core.explain.pairs import pair_names
from tbls_core.model.words import capitalised, joined
from tbls_core.teaching.exercises import Numbered, exercise
from tbls_core.teaching.homework.key import lettered
from tbls_core.teaching.homework.sheets import Sheet
from tbls_core.teaching.question import Exercise
from tbls_ui.printing.lists_table import lists_html
from tbls_ui.printing.printable import listed, printable

USUAL_TITLE = "Stable matching"

_LONGEST_FILE_NAME = 50
_NOTATION = "Lists are best first, and brackets hold a tie."


class Handout(NamedTuple):
    sheet: str
    key: str


def handout(chosen: Sequence[Numbered], title: str = USUAL_TITLE) -> Handout:
    """The exercises that have these numbers in the app."""
    questions, answers = [], []
    for at, (topic, number) in enumerate(chosen, 1):
        task = exercise(topic, number)
        heading = f"<h2>{at}. {escape(task.question)}</h2>"
        questions.append(f'<section class="exercise">{heading}{_problem(task)}{_boxes(task)}</section>')
        source = f'<p class="aside">In the app: /Learn?lesson={topic}&amp;exercise={number}</p>'
        answers.append(f'<section class="exercise">{heading}{_answer(task)}{source}</section>')
    how = f'<p class="aside">{_NOTATION}</p><p>Name: ____________________</p>'
    return Handout(
        printable(f"{title}: exercises", f"<h1>{escape(title)}: exercises</h1>{how}{''.join(questions)}"),
        printable(f"{title}: answers", f"<h1>{escape(title)}: answers</h1>{''.join(answers)}"),
    )


def homework(sheets: Sequence[Sheet], title: str = USUAL_TITLE) -> str:
    """All the students' sheets, each beginning on a new page."""
    return printable(f"{title}: homework", "".join(_homework_sheet(sheet, title) for sheet in sheets))


def homework_archive(sheets: Sequence[Sheet], title: str = USUAL_TITLE) -> bytes:
    """A zip file with a page for each student, to be sent to that student alone."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for sheet in sheets:
            name = "-".join(re.findall(r"\w+", sheet.student.name))[:_LONGEST_FILE_NAME] or "sheet"
            archive.writestr(f"{name}-{sheet.code}.html", homework([sheet], title))
    return content.getvalue()


def _homework_sheet(sheet: Sheet, title: str) -> str:
    """Every question repeats the code, because a printed sheet's pages may come apart."""
    whose = f"<p><b><bdi>{escape(str(sheet.student))}</bdi></b> · Sheet code: <b>{sheet.code}</b></p>"
    how = f'<p class="aside">{_NOTATION} Answer each question with its letter, or its letters, as in: A, C.</p>'
    questions = "".join(
        f'<section class="exercise"><h2><small class="code">{sheet.code}</small>{at}. {escape(task.question)}</h2>'
        f"{_problem(task)}{_letters(task)}</section>"
        for at, task in enumerate(sheet.exercises, 1)
    )
    return f'<article class="page"><h1>{escape(title)}: homework</h1>{whose}{how}{questions}</article>'


def _problem(task: Exercise) -> str:
    instance = task.instance
    sides = "".join(
        f"<div><b>{capitalised(side.many)}</b>{lists_html(instance, numbers.values(), task.order)}</div>"
        for side, numbers in zip(instance.sides, instance.numbers, strict=True)
    )
    given = "" if task.matching is None else f"<p>The matching: <b>{pair_names(instance, task.matching)}</b>.</p>"
    order = "" if task.order is None else "<p>The ties are in their present order.</p>"
    return f'<div class="sides">{sides}</div>{given}{order}'


def _boxes(task: Exercise) -> str:
    options = "".join(f"<span>☐ {escape(option)}</span>" for option in task.options)
    return f'<p class="options"><i>{"Tick all that apply:" if task.several else "Tick one:"}</i>{options}</p>'


def _letters(task: Exercise) -> str:
    options = "".join(f"<span><b>{key})</b> {escape(option)}</span>" for key, option in lettered(task.options).items())
    return f'<p class="options"><i>{"Give all that apply:" if task.several else "Give one:"}</i>{options}</p>'


def _answer(task: Exercise) -> str:
    right = [option for option in task.options if option in task.answer]
    reasons = [task.options[option] for option in (task.options if task.several else right)]
    return f"<p><b>{escape(joined(right))}</b></p>{listed(dict.fromkeys(reasons))}"
