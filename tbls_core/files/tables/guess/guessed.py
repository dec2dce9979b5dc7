"""One table as it was guessed, with what a check needs to ask a question about it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tbls_core.files.tables.guess.candidates import Candidate
from tbls_core.files.tables.guess.choice import Choice
from tbls_core.files.tables.guess.wishes import Wishes
from tbls_core.files.tables.layouts import NO_SIDE
from tbls_core.files.tables.roles import UNUSED, Plan
from tbls_core.files.tables.sheet import Column
from tbls_core.model.drafts.faults import Answer
from tbls_core.model.errors import shown
from tbls_core.model.words import joined


class Settled(NamedTuple):
    """What the user has said of the data, and not of a table."""

    all_repeats: bool  # which of anyone's responses to keep
    repeats: Collection[str]  # the same for these, folded
    renamed: Collection[str]


@dataclass
class Guessed:
    at: int
    candidate: Candidate
    plan: Plan
    choice: Choice
    wishes: Wishes
    settled: Settled
    plans: list[Plan]

    @property
    def label(self) -> str:
        return self.candidate.sheet.table.label

    @cached_property
    def unused(self) -> list[Column]:
        return [column for column in self.guessed(*UNUSED) if column.texts]

    @cached_property
    def confirmed(self) -> bool:
        """Whether another table knows the names in its lists."""
        return self.choice.names_known() > 0

    def columns(self, *kinds: str) -> list[Column]:
        return [self.candidate.sheet.columns[at] for at in self.plan.columns(*kinds)]

    def guessed(self, *kinds: str) -> list[Column]:
        return [column for column in self.columns(*kinds) if column.at not in self.candidate.sheet.given]

    def called(self, *columns: Column) -> str:
        keys = [shown(self.candidate.sheet.keys[column.at]) for column in columns]
        return joined(keys) if len(keys) < 4 else f"{keys[0]} to {keys[-1]}"

    def answer(self, label: str, roles: Mapping[Column, object]) -> Answer:
        keys = self.candidate.sheet.keys
        return Answer(
            label, {"table": self.at, "roles": {keys[column.at]: str(role) for column, role in roles.items()}}
        )

    def leave(self, *columns: Column, label: str = "Leave it out") -> Answer:
        return self.answer(label, dict.fromkeys(columns, "carry"))


def guessed_tables(choice: Choice, plans: list[Plan], settled: Settled) -> Iterator[Guessed]:
    """Those that hold lists or places."""
    for at, (each, plan) in enumerate(zip(choice.chosen, plans, strict=True)):
        if plan.layout not in NO_SIDE:
            yield Guessed(at, each, plan, choice, choice.wishes[at], settled, plans)
