"""Repeated responses: finding them by name or by address, and keeping the one that the user wants.

A row's *address* is its ``identity``: an e-mail address or an id. Its ``place`` is where it stands in the file.
"""

import re
from collections.abc import Sequence
from datetime import datetime
from difflib import SequenceMatcher
from functools import cached_property

from tbls_core.model.drafts.draft import Draft, Row, folded
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.times import parse_times
from tbls_core.model.errors import shown
from tbls_core.model.words import some

BOTH = "both"  # the answer that two responses are two people's

_SAME_NAME_SIMILARITY = 0.75  # from which two spellings may be one person's name, by difflib's ratio
_CHOICES_SHOWN = 4  # of each response


class Responses:
    """Takes one side's rows in turn, and keeps one for each agent. Questions and warnings go into the draft."""

    def __init__(self, rows: Sequence[Row], draft: Draft) -> None:
        self._rows, self._draft = rows, draft
        self._answers_by_name = {folded(name): which for name, which in draft.kept.items()}
        self._kept: list[Row] = []
        self._by_name: dict[str, int] = {}
        self._by_identity: dict[str, int] = {}
        self._questions_asked = 0

    @property
    def kept(self) -> list[Row]:
        return self._kept

    def add(self, row: Row) -> None:
        """Keep the row, unless its name or its address shows it to be from someone who already has one."""
        key = " ".join(row.name.casefold().split()) if self._draft.from_tables else row.name
        position = self._by_name.get(key)
        if position is not None:
            self._settle(
                position, row, f"{row.place}: {shown(row.name)} already has a list ({self._kept[position].place}).", key
            )
            return
        position = self._by_identity.get(row.identity.casefold()) if row.identity else None
        if position is not None and self._is_the_same_person(position, row, key):
            self._by_name[key] = position
            return
        self._by_name[key] = len(self._kept)
        if row.identity:
            self._by_identity[row.identity.casefold()] = len(self._kept)
        self._kept.append(row)

    def _is_the_same_person(self, position: int, row: Row, key: str) -> bool:
        """Decide whether a row is from the same person as the kept row with its address, and if so, settle the two.

        Members of a family may share an address. So if the names are not alike, there is only a warning.
        """
        earlier, answer = self._kept[position], self._answers_by_name.get(folded(row.name))
        if answer == BOTH:
            return False
        lead = f"{row.place}: {shown(row.name)} shares {shown(row.identity)} with {shown(earlier.name)}"
        lead += f" ({earlier.place})."
        different = Answer("They are different people", {"kept": {row.name: BOTH}})
        if answer or _are_alike(row.name, earlier.name):
            self._settle(position, row, lead, key, different)
            return True
        question = f"{lead} They were taken to be different people. {self._describe_both(earlier, row)}"
        self._draft.warnings.append(Fault(question, *_answers_to_keep_one(row), different, cause=("again", key)))
        return False

    def _settle(self, position: int, row: Row, lead: str, key: str, *other_answers: Answer) -> None:
        """Keep the response that the user asked for, or else add a fault that asks which to keep.

        The two responses are ``row`` and the kept row at ``position``. An answer about this person (``draft.kept``)
        overrides the answer for everyone (``draft.repeats``). ``lead`` is the first sentence of the message, and
        ``key`` is the name as ``add`` compares it.
        """
        earlier, answer = self._kept[position], self._answers_by_name.get(folded(row.name), self._draft.repeats)
        if answer in ("first", "last"):
            first, last = self._in_order(earlier, row)
            self._kept[position] = last if answer == "last" else first
            by_time = f", sent {self._kept[position].sent}," if first.sent and last.sent else ""
            self._draft.warnings.append(f"{lead} The {answer}{by_time} was kept.")
            return
        answers = [*_answers_to_keep_one(row), *other_answers]
        if self._questions_asked:
            answers.append(Answer("Keep everyone's last", {"repeats": "last"}))
        advice = "Remove or rename one or, if both are that person's, set the option repeats to first or last."
        self._draft.faults.append(
            Fault(f"{lead} {self._describe_both(earlier, row)}", *answers, cause=("again", key), advice=advice)
        )
        self._questions_asked += 1

    def _describe_both(self, earlier: Row, later: Row) -> str:
        def describe(which: str, row: Row) -> str:
            choices = some([" or ".join(tie) for tie in row.ties or ()], _CHOICES_SHOWN) or "no choices"
            when = f", sent {row.sent}," if row.sent else ""
            return f"The {which}{when} has {choices}."

        first, last = self._in_order(earlier, later)
        return f"{describe('first', first)} {describe('last', last)}"

    def _in_order(self, earlier: Row, later: Row) -> tuple[Row, Row]:
        """Return two rows in the order of their times or, if those cannot be read, of the file."""
        one, other = self._times.get(earlier.sent), self._times.get(later.sent)
        return (later, earlier) if one and other and other < one else (earlier, later)

    @cached_property
    def _times(self) -> dict[str, datetime]:
        return parse_times(row.sent for row in self._rows)


def _answers_to_keep_one(row: Row) -> list[Answer]:
    return [Answer(f"Keep the {which}", {"kept": {row.name: which}}) for which in ("last", "first")]


def _are_alike(one: str, other: str) -> bool:
    """Whether two names could be one person's. First names are also compared alone, as siblings share the rest."""
    words, others = (re.findall(r"\w+", name.casefold()) or [""] for name in (one, other))
    if set(words) <= set(others) or set(others) <= set(words):
        return True
    if re.findall(r"\d+", one) != re.findall(r"\d+", other):
        return False
    return (
        SequenceMatcher(None, words[0], others[0]).ratio() >= _SAME_NAME_SIMILARITY
        and SequenceMatcher(None, one, other).ratio() >= _SAME_NAME_SIMILARITY
    )
