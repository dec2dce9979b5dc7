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

_MAX_NAME_IN_FILE_NAME = 50  # characters
_NOTATION = "Each list is best first. Names in brackets are tied."


class Handout(NamedTuple):
    """Two HTML documents."""

    sheet: str  # the exercises
    key: str  # their answers, with the reasons


def handout(chosen: Sequence[Numbered], title: str = USUAL_TITLE) -> Handout:
    """A handout of the ``chosen`` exercises, which are the same as those with these numbers in the app."""
    questions, answers = [], []
    for position, (topic, number) in enumerate(chosen, 1):
        task = exercise(topic, number)
        heading = f"<h2>{position}. {escape(task.question)}</h2>"
        question = f"{heading}{_lists_and_matching(task)}{_options_to_tick(task)}"
        questions.append(f'<section class="exercise">{question}</section>')
        source = f'<p class="aside">In the app: /Learn?lesson={topic}&amp;exercise={number}</p>'
        answers.append(f'<section class="exercise">{heading}{_answer_with_reasons(task)}{source}</section>')
    instructions = f'<p class="aside">{_NOTATION}</p><p>Name: ____________________</p>'
    return Handout(
        printable(f"{title}: exercises", f"<h1>{escape(title)}: exercises</h1>{instructions}{''.join(questions)}"),
        printable(f"{title}: answers", f"<h1>{escape(title)}: answers</h1>{''.join(answers)}"),
    )


def homework(sheets: Sequence[Sheet], title: str = USUAL_TITLE) -> str:
    """One HTML document with all the sheets, each beginning on a new page."""
    return printable(f"{title}: homework", "".join(_homework_sheet(sheet, title) for sheet in sheets))


def homework_archive(sheets: Sequence[Sheet], title: str = USUAL_TITLE) -> bytes:
    """A zip file with an HTML document for each student, to be sent to that student alone."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for sheet in sheets:
            name = "-".join(re.findall(r"\w+", sheet.student.name))[:_MAX_NAME_IN_FILE_NAME] or "sheet"
            archive.writestr(f"{name}-{sheet.code}.html", homework([sheet], title))
    return content.getvalue()


def _homework_sheet(sheet: Sheet, title: str) -> str:
    """One student's sheet. Every question repeats the sheet code, because printed pages may come apart."""
    owner = f"<p><b><bdi>{escape(str(sheet.student))}</bdi></b> · Sheet code: <b>{sheet.code}</b></p>"
    how_to_answer = "Answer with the letters of your choices, such as: A, C."
    instructions = f'<p class="aside">{_NOTATION} {how_to_answer}</p>'
    questions = "".join(
        '<section class="exercise">'
        f'<h2><small class="code">{sheet.code}</small>{position}. {escape(task.question)}</h2>'
        f"{_lists_and_matching(task)}{_lettered_options(task)}</section>"
        for position, task in enumerate(sheet.exercises, 1)
    )
    return f'<article class="page"><h1>{escape(title)}: homework</h1>{owner}{instructions}{questions}</article>'


def _lists_and_matching(task: Exercise) -> str:
    instance = task.instance
    sides = "".join(
        f"<div><b>{capitalised(side.many)}</b>{lists_html(instance, numbers.values(), task.order)}</div>"
        for side, numbers in zip(instance.sides, instance.numbers, strict=True)
    )
    matching = "" if task.matching is None else f"<p>The matching: <b>{pair_names(instance, task.matching)}</b>.</p>"
    order = "" if task.order is None else "<p>Each tie is written in the order in which it is now broken.</p>"
    return f'<div class="sides">{sides}</div>{matching}{order}'


def _options_to_tick(task: Exercise) -> str:
    instruction = "Tick all that apply:" if task.several else "Tick one:"
    options = "".join(f"<span>☐ {escape(label)}</span>" for label in task.options)
    return f'<p class="options"><i>{instruction}</i>{options}</p>'


def _lettered_options(task: Exercise) -> str:
    instruction = "Give all that apply:" if task.several else "Give one:"
    labels = lettered(task.options)
    options = "".join(f"<span><b>{letter})</b> {escape(label)}</span>" for letter, label in labels.items())
    return f'<p class="options"><i>{instruction}</i>{options}</p>'


def _answer_with_reasons(task: Exercise) -> str:
    """The right options. Where all that apply were asked for, the wrong ones are explained too."""
    right = [label for label in task.options if label in task.answer]
    explained = list(task.options) if task.several else right
    distinct_reasons = dict.fromkeys(task.options[label] for label in explained)
    return f"<p><b>{escape(joined(right))}</b></p>{listed(distinct_reasons)}"
