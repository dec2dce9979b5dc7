"""A notice for each person: what they got, and why not what they preferred. It names nobody else."""

from collections.abc import Iterator
from html import escape
from typing import NamedTuple

from tbls_core.files.own_workbook import workbook_bytes
from tbls_core.model.allocation import How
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
    "Full": "the seats went to those who were ranked higher, or were settled in advance",
    "Not listed back": "you were not on the list of those who could be taken",
    "Could object": "the organisers settled this by hand, or chose to move nobody",
}


class Notice(NamedTuple):
    result: str
    reasons: list[str]


def notices(outcome: Outcome) -> Iterator[Notice]:
    allocation, instance = outcome.allocation, outcome.instance
    for student, (_, place, how) in enumerate(allocation.seats):
        options: dict[str, list[str]] = {}
        for reason in outcome.explainer.explain(student).reasons:
            why = _WHY[reason.kind] if reason.kind != "Full" or instance.rules else _WHY["Full"].partition(",")[0]
            options.setdefault(why, []).append(reason.option)
        choice = int(allocation.choice[student]) * instance.has_preferences[0]
        called = place and instance.sides[1].agent(place)
        if place is None:
            result = "We could not place you." if options else "We could not place you. We had no choices from you."
        elif how == How.OFFERED and allocation.choice[student]:
            result = f"You are offered a seat in {called}{f', your choice number {choice}' if choice else ''}."
        elif how == How.OFFERED:
            lead = "We could not give you any of your choices." if options else "We had no choices from you."
            result = f"{lead} You are offered a seat in {called}."
        else:
            result = f"You have {called}{f', your choice number {choice}' * bool(choice)}."
        yield Notice(result, [f"{some(names, _OPTIONS_NAMED)}: {why}." for why, names in options.items()])


def notices_workbook(outcome: Outcome) -> bytes:
    instance, allocation = outcome.instance, outcome.allocation
    ours = [*(capitalised(side.one) for side in instance.sides), "Choice", "Result", "Why not"]
    own = [f"{heading} (yours)" if heading in ours else heading for heading in instance.carried[0]]
    rows: Rows = [[ours[0], *own, *ours[1:]]]
    for at, ((name, place, _), notice) in enumerate(zip(allocation.seats, notices(outcome), strict=True)):
        choice = int(allocation.choice[at]) * instance.has_preferences[0] or None
        carried = (texts[at] for texts in instance.carried[0].values())
        rows.append([name, *carried, place, choice, notice.result, " ".join(notice.reasons) or None])
    return workbook_bytes({"Notices": rows})


def notices_html(outcome: Outcome) -> str:
    top = f'<p class="aside">{escape(outcome.title)} · {escape(outcome.dated)}</p>'
    pages = (
        f'<div class="page">{top}<h1><bdi>{escape(name)}</bdi></h1><p class="result">{escape(notice.result)}</p>'
        + f"<h2>Why not what you preferred</h2>{listed(notice.reasons)}" * bool(notice.reasons)
        + "</div>"
        for name, notice in zip(outcome.instance.left, notices(outcome), strict=True)
    )
    return printable(f"{outcome.title}: notices", "".join(pages))
