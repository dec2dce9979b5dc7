"""``Candidate``: one complete way to read one table, and the facts by which it is compared with the other tables."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.layouts import LAYOUTS
from tbls_core.files.tables.layouts.layout import Block, Holds, Layout
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Plan
from tbls_core.files.tables.sheet import SAMPLED_ROWS, Sheet
from tbls_core.files.tables.syntax import name_in
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.sides import Outline
from tbls_core.model.drafts.vocabulary import BLANKS, side_word

_NO_NAME = BLANKS - {"na"}  # Na is a real name


class _Listing(NamedTuple):
    """An agent, and the names in its list, in no order. All are folded."""

    owner: str
    names: list[str]


@dataclass(eq=False)
class Candidate:
    """A header (in ``sheet``), the columns of preferences (``block``), and the resulting role of every column."""

    sheet: Sheet
    block: Block
    plan: Plan
    # If this candidate tries a less likely column of names: the candidate for the same block with the likeliest.
    variant_of: "Candidate | None" = None

    @property
    def layout(self) -> Layout:
        return LAYOUTS[self.plan.layout]

    @property
    def has_evident_lists(self) -> bool:
        """Whether the headings or the cells leave no doubt that the table holds preferences."""
        return self.layout.holds is Holds.LISTS and self.block.is_convincing

    def row_names(self, max_rows: int | None = None) -> list[str]:
        """The folded name of each row."""
        return self.sheet.row_names(self.plan.columns("name"), max_rows)

    def _listings(self, max_agents: int | None = None) -> Iterator[_Listing]:
        reader = Reader(self.sheet.table, replace(self.plan, body=self.plan.body[:max_agents]), names_only=True)
        for row in self.layout.lists(reader)[:max_agents]:
            names = [folded(name) for tie in (*(row.ties or ()), row.vetoed) for name in tie]
            yield _Listing(folded(row.name), [name for name in names if name not in BLANKS])

    @cached_property
    def _sample(self) -> list[_Listing]:
        return list(self._listings(SAMPLED_ROWS))

    @cached_property
    def pairs(self) -> set[tuple[str, str]]:
        """Every (owner, listed name) in the whole table, folded."""
        return {(owner, name) for owner, names in self._listings() for name in names}

    @cached_property
    def flaws(self) -> float:
        """The signs of a table that was read the wrong way round, per agent.

        They are lists that repeat a name, lists that name their own side, and agents who are repeated or nameless.
        """
        if self.plan.layout not in ("rows", "columns") or self.block.is_certain or self.plan.columns("side"):
            return 0
        owners = [listing.owner for listing in self._sample]
        own_side = {owner for owner in owners if not owner.isdigit()}  # both sides may well use the same numbers
        with_repeats = sum(len(set(listing.names)) < len(listing.names) for listing in self._sample)
        naming_own_side = sum(not own_side.isdisjoint(listing.names) for listing in self._sample)
        repeated_or_nameless = len(owners) - len(set(owners) - _NO_NAME)
        return (with_repeats + naming_own_side + repeated_or_nameless) / max(len(owners), 1)

    @cached_property
    def outlines(self) -> list[Outline]:
        """Who is in the table and whom they name: an outline for each side that it holds, or one for its places."""
        sheet, plan = self.sheet, self.plan
        if self.layout.holds is Holds.NO_SIDE:
            return []
        row_names = [] if plan.layout == "columns" else self.row_names()
        column_names = [
            folded(name_in(plan.roles[column].detail or sheet.columns[column].heading))
            for column in plan.columns("option", "own-list")
        ]
        owners_run_across = self.layout.owners_run_across or (self.layout.holds is Holds.PLACES and not sheet.body)
        owners = set(column_names if owners_run_across else row_names)
        if plan.layout == "grid":
            named = set(column_names)
        elif plan.layout == "grid-columns":
            named = set(row_names)
        else:
            named = {name for listing in self._sample for name in listing.names}
        seats = self._has_several_seats(row_names, column_names)

        if plan.columns("their-value"):
            chosen = set(sheet.row_names(plan.columns("chosen")))
            return [
                Outline(owners, named, seats, plan.word, plan.other_word),
                Outline(chosen, owners, {}, plan.other_word, plan.word),
            ]
        if (side_column := plan.first_column("side")) is not None and not owners_run_across:
            first_sides_mark = folded(plan.roles[side_column].detail)
            marked_rows = list(zip(row_names, sheet.row_names([side_column]), strict=True))
            first = {name for name, mark in marked_rows if mark == first_sides_mark}
            second = {name for name, mark in marked_rows if mark != first_sides_mark}
            return [
                Outline(first, second, seats, plan.word, plan.other_word),
                Outline(second, first, {}, plan.other_word, plan.word),
            ]
        return [Outline(owners, named, seats, plan.word, plan.other_word, side_word(sheet.table.label))]

    def _has_several_seats(self, row_names: list[str], column_names: list[str]) -> dict[str, bool]:
        """For each agent that the table gives a capacity, whether that may be other than 1."""
        rows = self.sheet.table.rows
        seats = {}
        for column in self.plan.columns("capacity"):
            for name, row in zip(self._capacity_owners(row_names, column), self.sheet.body, strict=False):
                seats[name] = cell(rows[row], column) not in ("", "1")
        if self.plan.capacity_row is not None:
            seats |= dict.fromkeys(column_names, True)
        return seats

    def _capacity_owners(self, row_names: list[str], capacity_column: int) -> list[str]:
        """Whose each row's capacity is. In a long table it is the choice's, if it varies among one agent's rows."""
        if self.layout.has_a_row_for_each_pair:
            capacities = self.sheet.row_names([capacity_column])
            if len(set(zip(row_names, capacities, strict=True))) > len(set(row_names)):
                return self.sheet.row_names(self.plan.columns("chosen"))
        return row_names
