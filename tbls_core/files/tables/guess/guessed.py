"""``GuessedTable``: one table after the guess, with helpers for the checks that ask the user about it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tbls_core.files.tables.guess.candidate import Candidate
from tbls_core.files.tables.guess.instructions import Instructions
from tbls_core.files.tables.guess.interpretation import Interpretation
from tbls_core.files.tables.layouts import NO_SIDE
from tbls_core.files.tables.layouts.layout import Block, Holds
from tbls_core.files.tables.roles import UNUSED, Plan
from tbls_core.files.tables.sheet import Column, Sheet
from tbls_core.model.drafts.faults import Answer
from tbls_core.model.errors import shown
from tbls_core.model.words import joined

_MAX_COLUMNS_NAMED = 3  # a message gives more columns than this as a range


class DataAnswers(NamedTuple):
    """The user's answers about the data, rather than about a table. The checks do not ask for these again."""

    all_repeats_settled: bool  # there is one rule for which of anyone's responses to keep
    repeats_settled: Collection[str]  # the folded names for which that has been answered singly
    renamed: Collection[str]  # the texts that have been corrected


@dataclass
class GuessedTable:
    """A table that holds lists or places, with its final plan, and with all that the guess knows of the others."""

    index: int  # among all the tables
    candidate: Candidate
    plan: Plan
    interpretation: Interpretation
    instructions: Instructions
    data_answers: DataAnswers
    all_plans: list[Plan]

    @property
    def sheet(self) -> Sheet:
        return self.candidate.sheet

    @property
    def block(self) -> Block:
        return self.candidate.block

    @property
    def holds(self) -> Holds:
        return self.candidate.layout.holds

    @property
    def label(self) -> str:
        return self.sheet.table.label

    @cached_property
    def unused_columns(self) -> list[Column]:
        """The columns that hold something, and that the guess left out of the lists."""
        return [column for column in self.guessed_columns(*UNUSED) if column.texts]

    @cached_property
    def is_confirmed(self) -> bool:
        """Whether the tables bear one another out, by knowing the names in one another's lists."""
        return self.interpretation.names_known() > 0

    def columns(self, *kinds: str) -> list[Column]:
        """The columns with these kinds of role."""
        return [self.sheet.columns[index] for index in self.plan.columns(*kinds)]

    def guessed_columns(self, *kinds: str) -> list[Column]:
        """The columns with these kinds of role, except those whose role the user has set."""
        return [column for column in self.columns(*kinds) if column.index not in self.sheet.given_roles]

    def quoted(self, *columns: Column) -> str:
        """The columns as a message names them: "'A' and 'B'", or "'A' to 'F'"."""
        keys = [shown(self.sheet.keys[column.index]) for column in columns]
        return joined(keys) if len(keys) <= _MAX_COLUMNS_NAMED else f"{keys[0]} to {keys[-1]}"

    def roles_answer(self, label: str, roles: Mapping[Column, object]) -> Answer:
        """An answer that gives these columns these roles."""
        role_by_key = {self.sheet.keys[column.index]: str(role) for column, role in roles.items()}
        return Answer(label, {"table": self.index, "roles": role_by_key})

    def leave_out_answer(self, *columns: Column, label: str = "Leave it out") -> Answer:
        """An answer that leaves these columns out of the lists."""
        return self.roles_answer(label, dict.fromkeys(columns, "carry"))

    def layout_answer(self, label: str, layout: str) -> Answer:
        """An answer that sets the table's layout."""
        return Answer(label, {"table": self.index, "layout": layout})


def guessed_tables(interpretation: Interpretation, plans: list[Plan], answers: DataAnswers) -> list[GuessedTable]:
    """The tables that hold lists or places."""
    return [
        GuessedTable(index, candidate, plan, interpretation, interpretation.instructions[index], answers, plans)
        for index, (candidate, plan) in enumerate(zip(interpretation.candidates, plans, strict=True))
        if plan.layout not in NO_SIDE
    ]
