"""Repeated responses: finding them by name or by address, and keeping the one that the user wants."""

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

_ALIKE = 0.75  # how like two first names must be, to be one


class Responses:
    """Takes one side's rows in turn, and keeps one for each agent. What it cannot settle goes into the draft."""

    def __init__(self, rows: Sequence[Row], draft: Draft) -> None:
        self._rows, self._draft = rows, draft
        self._wishes = {folded(name): which for name, which in draft.kept.items()}
        self._kept: list[Row] = []
        self._by_name: dict[str, int] = {}
        self._by_identity: dict[str, int] = {}
        self._asked = 0

    @property
    def kept(self) -> list[Row]:
        return self._kept

    def add(self, row: Row) -> None:
        key = " ".join(row.name.casefold().split()) if self._draft.from_tables else row.name
        at = self._by_name.get(key)
        if at is not None:
            self._settle(at, row, f"{row.place}: {shown(row.name)} already has a list ({self._kept[at].place}).", key)
            return
        at = self._by_identity.get(row.identity.casefold()) if row.identity else None
        if at is not None and self._is_the_same_person(at, row, key):
            self._by_name[key] = at
            return
        self._by_name[key] = len(self._kept)
        if row.identity:
            self._by_identity[row.identity.casefold()] = len(self._kept)
        self._kept.append(row)

    def _is_the_same_person(self, at: int, row: Row, key: str) -> bool:
        """Two in one family may share an address, so unlike names only raise a question that can go unanswered."""
        earlier, wish = self._kept[at], self._wishes.get(folded(row.name))
        if wish == BOTH:
            return False
        lead = f"{row.place}: {shown(row.name)} shares {shown(row.identity)} with {shown(earlier.name)}"
        lead += f" ({earlier.place})."
        different = Answer("They are different people", {"kept": {row.name: BOTH}})
        if wish or _are_alike(row.name, earlier.name):
            self._settle(at, row, lead, key, different)
            return True
        question = f"{lead} They were taken to be different people. {self._both(earlier, row)}"
        self._draft.warnings.append(Fault(question, *_keeping(row), different, cause=("again", key)))
        return False

    def _settle(self, at: int, row: Row, lead: str, key: str, *more: Answer) -> None:
        earlier, wish = self._kept[at], self._wishes.get(folded(row.name), self._draft.repeats)
        if wish in ("first", "last"):
            first, last = self._in_order(earlier, row)
            self._kept[at] = last if wish == "last" else first
            by_time = f", sent {self._kept[at].sent}," if first.sent and last.sent else ""
            self._draft.warnings.append(f"{lead} The {wish}{by_time} was kept.")
            return
        answers = [*_keeping(row), *more]
        if self._asked:
            answers.append(Answer("Keep everyone's last", {"repeats": "last"}))
        advice = "Remove or rename one or, if both are that person's, set the option repeats to first or last."
        self._draft.faults.append(
            Fault(f"{lead} {self._both(earlier, row)}", *answers, cause=("again", key), advice=advice)
        )
        self._asked += 1

    def _both(self, earlier: Row, later: Row) -> str:
        def told(which: str, row: Row) -> str:
            choices = some([" or ".join(tie) for tie in row.ties or ()], 4) or "no choices"
            return f"The {which}{f', sent {row.sent},' if row.sent else ''} has {choices}."

        first, last = self._in_order(earlier, later)
        return f"{told('first', first)} {told('last', last)}"

    def _in_order(self, earlier: Row, later: Row) -> tuple[Row, Row]:
        """By their times or, if those cannot be read, as they stand in the file."""
        one, other = self._times.get(earlier.sent), self._times.get(later.sent)
        return (later, earlier) if one and other and other < one else (earlier, later)

    @cached_property
    def _times(self) -> dict[str, datetime]:
        return parse_times(row.sent for row in self._rows)


def _keeping(row: Row) -> list[Answer]:
    return [Answer(f"Keep the {one}", {"kept": {row.name: one}}) for one in ("last", "first")]


def _are_alike(one: str, other: str) -> bool:
    """Whether they could be one person's name, as typed twice. Sisters share all but their first."""
    words, others = (re.findall(r"\w+", name.casefold()) or [""] for name in (one, other))
    if set(words) <= set(others) or set(others) <= set(words):
        return True
    if re.findall(r"\d+", one) != re.findall(r"\d+", other):
        return False
    return (
        SequenceMatcher(None, words[0], others[0]).ratio() >= _ALIKE
        and SequenceMatcher(None, one, other).ratio() >= _ALIKE
    )
