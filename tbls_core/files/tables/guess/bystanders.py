"""Tables that hold neither a side's lists nor its places: a class list, a table of pairs, or something else.

Only the table that surely has lists shows what they are.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tbls_core.files.tables.cells import Table
from tbls_core.files.tables.guess.candidates import Candidate, candidates, skipped
from tbls_core.files.tables.guess.headers import usual_header
from tbls_core.files.tables.guess.wishes import Wishes
from tbls_core.files.tables.headings import is_capacity
from tbls_core.files.tables.layouts.layout import Holds, Known
from tbls_core.files.tables.sheet import SAMPLED, Sheet, share
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.sides import Outline
from tbls_core.model.drafts.vocabulary import THIRD_WORDS, side_word
from tbls_core.model.errors import shown

_KEY_COLUMNS = 60
_PAIR_COLUMNS = 4  # a wider table is not taken for one of pairs


class Guess(NamedTuple):
    """What is known of one table so far."""

    candidates: list[Candidate]
    wishes: Wishes
    known: Known

    @property
    def table(self) -> Table:
        return self.candidates[0].sheet.table

    @property
    def evident_lists(self) -> Outline | None:
        """Its lists, if it plainly has some."""
        best = max(self.candidates, key=lambda each: (each.block.sure, each.block.merit))
        is_said = best.layout.holds is Holds.LISTS and (self.wishes.layout or best.plan.columns("list"))
        return best.outlines[0] if best.has_evident_lists or is_said else None

    @property
    def headings_of_names(self) -> set[str]:
        """What it calls those who have its rows, folded."""
        first = self.candidates[0]
        return {folded(first.sheet.columns[at].heading) for at in first.plan.columns("name")} - {""}

    @property
    def is_open(self) -> bool:
        first = self.candidates[0]
        return not (
            self.wishes.layout or first.block.sure or any(role.kind != "name" for role in first.sheet.given.values())
        )


def with_bystanders_found(guesses: Sequence[Guess]) -> tuple[list[list[Candidate]], list[Fault]]:
    """Each table's candidates, and the questions about tables that could be several things."""
    if len(guesses) < 2 or not any(guess.is_open for guess in guesses):
        return [guess.candidates for guess in guesses], []
    lists = [guess.evident_lists for guess in guesses]
    chosen = {name for each in lists if each for name in each.named}
    headings = {text for guess, own in zip(guesses, lists, strict=True) if own for text in guess.headings_of_names}
    found, questions = [], []
    for at, guess in enumerate(guesses):
        others = [each for other, each in enumerate(lists) if each and other != at]
        own: list[Candidate] = []
        if guess.is_open and others and not lists[at]:
            if question := _question_on_pairs(at, guess, others, headings, len(guesses) > len(others) + 1):
                questions.append(question)
                own = [skipped(guess.table, guess.wishes, "")]
            else:
                own = _as_a_class_list(guess, others) or _as_a_stranger(guess, chosen)
        found.append(own or guess.candidates)
    return found, questions


def _as_a_class_list(guess: Guess, lists: list[Outline]) -> list[Candidate]:
    """It names most of those who have lists, and nobody whom anyone chose. With capacities it is a table of places."""
    if len(lists) > 1 and not lists[0].named.isdisjoint(lists[1].owners):
        return []  # both sides have lists, and it could be a list of either
    owners, named = (set().union(*(getattr(each, part) for each in lists)) for part in ("owners", "named"))
    if not guess.table.rows or any(each.plan.columns("capacity") for each in guess.candidates):
        return []
    best, most = None, 0.5
    for each in candidates(guess.table, replace(guess.wishes, layout="people"), guess.known, alone=False):
        names = set(each.sheet.names(each.plan.columns("name"))) if each.plan.columns("name") else set()
        is_only_numbers = all(map(str.isdigit, names)) and not owners.isdisjoint(named)
        if names and not is_only_numbers and share(names, named) < 0.2 and share(named, names) < 0.2:
            has_lost_a_row = (
                each.plan.header is not None
                and folded(each.sheet.columns[each.plan.columns("name")[0]].heading) in owners
            )
            if (overlap := share(owners, names)) > most and not has_lost_a_row and _is_about_people(each, named):
                best, most = each, overlap
    return [replace(best, first=None)] if best else []


def _is_about_people(each: Candidate, named: set[str]) -> bool:
    """It has no options, in its header or in a column. A column that counts the rows proves nothing."""
    columns = each.sheet.columns
    has_options = any(folded(c.heading) in named or (c.is_text and share(c.names, named) > 0.5) for c in columns)
    return not has_options and not columns[each.plan.columns("name")[0]].counts_the_rows


def _question_on_pairs(
    at: int, guess: Guess, lists: list[Outline], headings: set[str], has_company: bool
) -> Fault | None:
    """For a narrow table with a column of options, in which some recur or beside which stand people like the choosers.

    ``headings`` are those over the names of the people who have lists.
    """
    table = guess.table
    if not 1 < table.width <= _PAIR_COLUMNS or len(lists) > 1:
        return None
    header = usual_header(table) if lists[0].named.isdisjoint(map(folded, table.rows[0])) else None
    sheet = Sheet(table, header, range(0 if header is None else header + 1, len(table.rows)), {})
    texts = [column for column in sheet.columns if column.is_text and len(column.names) == len(column.cells)]
    places = [column for column in texts if share(column.names, lists[0].named) > 0.7]
    if len(places) != 1 or any(column.is_numeric and not column.is_about_the_row for column in sheet.columns):
        return None
    (place,), others = places, (column for column in texts if column not in places and not column.is_email)
    person = max(others, key=lambda column: (share(column.names, lists[0].owners), column.variety), default=None)
    if person is None or any(is_capacity(column.heading) for column in sheet.columns):
        return None
    are_respondents, recurs = share(person.names, lists[0].owners) > 0.5, place.variety < 1
    are_their_like = are_respondents or (folded(person.heading) in headings and person.at < place.at)
    if not (recurs or (are_their_like and has_company)) or side_word(person.heading) in THIRD_WORDS:
        return None
    who, where, mine = (
        sheet.keys[person.at],
        sheet.keys[place.at],
        {"table": at, "header": 0 if header is None else header + 1},
    )
    answers = [
        Answer(f"These pairs are {kind}", {**mine, "layout": "rules", "roles": {who: "name", where: kind}})
        for kind in ("fixed", "barred")
    ]
    if are_respondents:
        choices = {**mine, "layout": "long", "side": "right", "roles": {where: "name", who: "chosen"}}
        answers.append(Answer("They are the places' own choices, best first", choices))
    answers.append(Answer("Leave it out", {"table": at, "layout": "skip"}))
    example = f"{shown(person.cells[0])} with {shown(place.cells[0])}"
    return Fault(f"{table.label} pairs people with places, such as {example}. What are these pairs?", *answers)


def _as_a_stranger(guess: Guess, chosen: set[str]) -> list[Candidate]:
    """Pass over supervisors who have no places, and a sheet that shares no name with the others."""
    table, first = guess.table, guess.candidates[0]
    if first.sheet.given or not first.outlines:
        return []
    texts = {folded(text) for row in table.rows[:SAMPLED] for text in row[:_KEY_COLUMNS] if text}
    if not texts.isdisjoint(chosen):
        return []
    if first.outlines[0].label_word in THIRD_WORDS:
        note = f"{table.label} was passed over, so no limit holds: nothing names them beside their places."
    elif texts.isdisjoint(guess.known()) and not any(each.plan.columns("capacity") for each in guess.candidates):
        note = f"{table.label} names nobody who is in the other tables, and was passed over."
    else:
        return []
    return [skipped(table, guess.wishes, note)]
