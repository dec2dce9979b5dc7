"""A sheet of numbered exercises, and its answer key."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from tbls_core.explain.pairs import pair_names
from tbls_core.model.errors import InputError, require_choice, require_whole
from tbls_core.model.words import capitalised, joined
from tbls_core.teaching.exercises import MAX_EXERCISE, TOPICS, exercise
from tbls_core.teaching.question import Exercise
from tbls_ui.printing.lists_table import lists_html
from tbls_ui.printing.printable import listed, printable

MOST_OF_EACH = 10
USUAL_TITLE = "Stable matching"


class Handout(NamedTuple):
    sheet: str
    key: str


def handout(topics: Sequence[str], count: int = 1, first: int = 1, title: str = USUAL_TITLE) -> Handout:
    """``count`` exercises of each lesson, with the numbers from ``first`` on that they have in the app."""
    if not topics:
        raise InputError("A handout needs at least one lesson.")
    for topic in topics:
        require_choice("A lesson", topic, TOPICS)
    require_whole("The number of exercises for each lesson", count, 1, MOST_OF_EACH)
    require_whole("The first exercise number", first, 0, MAX_EXERCISE + 1 - count)
    chosen = [(topic, number) for topic in dict.fromkeys(topics) for number in range(first, first + count)]
    questions, answers = [], []
    for at, (topic, number) in enumerate(chosen, 1):
        task = exercise(topic, number)
        heading = f"<h2>{at}. {escape(task.question)}</h2>"
        questions.append(f'<section class="exercise">{heading}{_question(task)}</section>')
        source = f'<p class="aside">In the app: /Learn?lesson={topic}&amp;exercise={number}</p>'
        answers.append(f'<section class="exercise">{heading}{_answer(task)}{source}</section>')
    how = '<p class="aside">Lists are best first, and brackets hold a tie.</p><p>Name: ____________________</p>'
    return Handout(
        printable(f"{title}: exercises", f"<h1>{escape(title)}: exercises</h1>{how}{''.join(questions)}"),
        printable(f"{title}: answers", f"<h1>{escape(title)}: answers</h1>{''.join(answers)}"),
    )


def _question(task: Exercise) -> str:
    instance = task.instance
    sides = "".join(
        f"<div><b>{capitalised(side.many)}</b>{lists_html(instance, numbers.values(), task.order)}</div>"
        for side, numbers in zip(instance.sides, instance.numbers, strict=True)
    )
    given = "" if task.matching is None else f"<p>The matching: <b>{pair_names(instance, task.matching)}</b>.</p>"
    order = "" if task.order is None else "<p>The ties are in their present order.</p>"
    options = "".join(f"<span>☐ {escape(option)}</span>" for option in task.options)
    how = "Tick all that apply:" if task.several else "Tick one:"
    return f'<div class="sides">{sides}</div>{given}{order}<p class="options"><i>{how}</i>{options}</p>'


def _answer(task: Exercise) -> str:
    right = [option for option in task.options if option in task.answer]
    reasons = [task.options[option] for option in (task.options if task.several else right)]
    return f"<p><b>{escape(joined(right))}</b></p>{listed(dict.fromkeys(reasons))}"
