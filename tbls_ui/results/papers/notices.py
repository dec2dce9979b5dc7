"""A notice for each person: what they got, and why not what they preferred. It names nobody else."""

from collections.abc import Iterator
from html import escape
from typing import NamedTuple

from tbls_core.explain.why_not import Reason
from tbls_core.files.own_workbook import workbook_bytes
from tbls_core.model.allocation import Allocation, How
from tbls_core.model.words import capitalised, some
from tbls_ui.printing.printable import listed, printable
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.tables import Rows

_OPTIONS_NAMED = 12
_WHY = {
    "Barred": "not open to you under the rules of this allocation",
    "Fixed elsewhere": "not considered, because your place was settled in advance",
    "Fixed to others": "every seat was settled in advance",
    "No places": "no seats were on offer",
    "Supervisor full": "the supervisor could take no more",
    "Taken": "more asked than there were seats",
    "Lost on a tie": "full, and you were ranked equal with someone who got a seat",
    "Prefers another": "the seat went to someone who was ranked higher",
    "Full": "the seats went to those who were ranked higher",
    "Not listed back": "you were not on the list of those who could be taken",
    "Does not run": "it does not run, since it would have had too few",
    "Others come first": "its empty seat would go first to someone who was ranked higher",
    "Could object": "the organisers settled this by hand, or chose to move nobody",
}


class Notice(NamedTuple):
    result: str
    reasons: list[str]


def notices(outcome: Outcome) -> Iterator[Notice]:
    """Yield a notice for each student. The choices that were refused for one reason are named together."""
    for student in range(len(outcome.instance.left)):
        options: dict[str, list[str]] = {}
        for reason in outcome.explainer.explain(student).reasons:
            options.setdefault(_why(reason, outcome), []).append(reason.option)
        reasons = [f"{some(names, _OPTIONS_NAMED)}: {why}." for why, names in options.items()]
        yield Notice(_result(outcome.allocation, student, bool(reasons)), reasons)


def _why(reason: Reason, outcome: Outcome) -> str:
    if reason.needed:
        return f"you are {reason.needed}"
    if reason.kind == "Full" and outcome.instance.rules:
        return f"{_WHY['Full']}, or were settled in advance"
    return _WHY[reason.kind]


def _result(allocation: Allocation, student: int, had_choices: bool) -> str:
    instance = allocation.instance
    rows = [row for row in allocation.rows_of(student) if allocation.is_seated[row]]
    if not instance.lists.capacity[student] and not rows:
        return "You were not to have a place this time."
    if not rows:
        return "We could not place you." if had_choices else "We could not place you. We had no choices from you."
    sentences = []
    if instance.gave_no_choices[student] or all(
        allocation.how[row] == How.OFFERED and not allocation.choice[row] for row in rows
    ):
        sentences.append("We could not give you any of your choices." if had_choices else "We had no choices from you.")
    for row in rows:
        lead = "You are offered a seat in" if allocation.how[row] == How.OFFERED else "You have"
        choice = f", your choice number {number}" if (number := _choice(allocation, row)) else ""
        sentences.append(f"{lead} {instance.called(allocation.place[row])}{choice}.")
    return " ".join(sentences)


def _choice(allocation: Allocation, row: int) -> int | None:
    """Return which choice a seat is, or None if it is none or the students ranked nothing."""
    if not allocation.instance.has_preferences[0]:
        return None
    return int(allocation.choice[row]) or None


def notices_workbook(outcome: Outcome) -> bytes:
    """Return a sheet with a row for each student, as a mail merge needs. Several places stand in one cell."""
    instance, allocation = outcome.instance, outcome.allocation
    student_heading, *result_headings = [
        *(capitalised(side.one) for side in instance.sides),
        "Choice",
        "Result",
        "Why not",
    ]
    carried_headings = [
        f"{heading} (yours)" if heading in (student_heading, *result_headings) else heading
        for heading in instance.carried[0]
    ]
    rows: Rows = [[student_heading, *carried_headings, *result_headings]]
    for student, (name, notice) in enumerate(zip(instance.left, notices(outcome), strict=True)):
        places = "; ".join(instance.names[place] for place in allocation.places_of(student))
        carried = [cells[student] for cells in instance.carried[0].values()]
        why_not = " ".join(notice.reasons)
        rows.append(
            [name, *carried, places or None, _choices_cell(allocation, student), notice.result, why_not or None]
        )
    return workbook_bytes({"Notices": rows})


def _choices_cell(allocation: Allocation, student: int) -> int | str | None:
    choices = [_choice(allocation, row) for row in allocation.rows_of(student) if allocation.is_seated[row]]
    if len(choices) == 1:
        return choices[0]
    return "; ".join(str(choice or "–") for choice in choices) or None


def notices_html(outcome: Outcome) -> str:
    """Return a document with a page to print for each student."""
    top = f'<p class="aside">{escape(outcome.title)} · {escape(outcome.dated)}</p>'
    pages = []
    for name, notice in zip(outcome.instance.left, notices(outcome), strict=True):
        why_not = f"<h2>Why not what you preferred</h2>{listed(notice.reasons)}" if notice.reasons else ""
        result = f'<p class="result">{escape(notice.result)}</p>'
        pages.append(f'<div class="page">{top}<h1><bdi>{escape(name)}</bdi></h1>{result}{why_not}</div>')
    return printable(f"{outcome.title}: notices", "".join(pages))
