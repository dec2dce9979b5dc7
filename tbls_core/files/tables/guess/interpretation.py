"""``Interpretation``: one way to read all the tables together, with measures of how well the tables then agree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from tbls_core.files.tables.guess.candidate import Candidate
from tbls_core.files.tables.guess.instructions import Instructions
from tbls_core.files.tables.guess.other_columns import could_be_capacity
from tbls_core.files.tables.layouts import NO_SIDE
from tbls_core.files.tables.layouts.layout import LINKED_SHARE, Holds
from tbls_core.files.tables.roles import UNUSED
from tbls_core.files.tables.sheet import share_in
from tbls_core.model.drafts.parts import Parts
from tbls_core.model.drafts.sides import Outline, Sides

_SHARED_OPTIONS = 0.3  # two tables are parts of one side only if they share more than this of the names that they list
_USUAL_MAX_CAPACITY = 200  # an unheaded number may be a capacity up to this, or up to twice the number of students


class SidePart(NamedTuple):
    """The lists that one table or file gives for one side."""

    candidate: Candidate | None  # None if they came from a dictionary or from text
    outline: Outline


@dataclass(eq=False)
class Interpretation:
    """A candidate for each table, and a decision on which side is left. ``criteria.py`` uses the measures."""

    candidates: tuple[Candidate, ...]
    other_parts: Parts  # what came from dictionaries and text
    instructions: Sequence[Instructions]  # for each table
    swapped: bool  # whether the first group of lists is the right side

    @cached_property
    def groups(self) -> list[list[SidePart]]:
        """The lists, grouped by side. Tables that are alike, such as a sheet for each class, share a group."""
        groups = [[SidePart(None, side.outline)] for side in self.other_parts.sides]
        for candidate in self.candidates:
            if candidate.layout.holds is Holds.PLACES:
                continue
            for outline in candidate.outlines:
                part = SidePart(candidate, outline)
                same_side = next((group for group in groups if self._are_one_side(part, group[0])), None)
                if same_side is None:
                    groups.append([part])
                else:
                    same_side.append(part)
        return groups

    def _are_one_side(self, part: SidePart, earlier: SidePart) -> bool:
        table, earlier_table = part.candidate, earlier.candidate
        if table is None or earlier_table is None or table is earlier_table:
            return False
        side, earlier_side = self._instructed_side(table), self._instructed_side(earlier_table)
        if side and earlier_side:
            return side == earlier_side
        look_alike = (
            table.plan.layout == earlier_table.plan.layout
            and table.plan.header is not None
            and table.sheet.keys[:2] == earlier_table.sheet.keys[:2]
        )
        own, other = part.outline, earlier.outline
        name_each_other = not own.named.isdisjoint(other.owners) or not other.named.isdisjoint(own.owners)
        return look_alike and not name_each_other and share_in(own.named, other.named) > _SHARED_OPTIONS

    def _instructed_side(self, candidate: Candidate) -> str | None:
        return self.instructions[self.candidates.index(candidate)].side

    @cached_property
    def sides(self) -> Sides:
        """The outlines of the left side's lists, the right side's lists, and the tables of places."""
        outlines = [_merged([part.outline for part in group]) for group in self.groups]
        first, second, *_ = [*outlines, None, None]
        left, right = (second, first) if self.swapped else (first, second)
        places = [table.outline for table in self.other_parts.capacities]
        places += [candidate.outlines[0] for candidate in self.candidates if candidate.layout.holds is Holds.PLACES]
        return Sides(left, right, places)

    @property
    def has_capacities(self) -> bool:
        """Whether any table or file gives capacities under a heading or a role that says so."""
        return any(outline.seats for outline in (*self.sides.places, *self.sides.lists))

    def side_of(self, candidate: Candidate) -> str:
        """The side, "left" or "right", that one of the tables describes."""
        if candidate.layout.holds is Holds.PLACES:
            return "right"
        for index, group in enumerate(self.groups):
            if any(part.candidate is candidate for part in group):
                return self._side_of_group(index)
        return self._side_of_group(0)

    def _side_of_group(self, index: int) -> str:
        if index == 0:
            return "right" if self.swapped else "left"
        return "left" if self.swapped else "right"

    def possible_capacity_columns(self, candidate: Candidate) -> list[int]:
        """The unused columns of a table that could hold capacities, although no heading says so."""
        plan, sheet = candidate.plan, candidate.sheet
        if plan.has_capacities or plan.layout in (*NO_SIDE, "columns", "long"):
            return []
        student_count = len(self.sides.left.owners) if self.sides.left else 0
        largest = max(2 * student_count, _USUAL_MAX_CAPACITY)
        return [
            column
            for column in plan.columns(*UNUSED)
            if column not in sheet.given_roles and could_be_capacity(sheet.columns[column], largest)
        ]

    # The measures. For each, higher is better.

    def two_sides(self) -> int:
        """0 for one or two groups of lists, -1 for none, and -1 for each group beyond two."""
        return min(2 - len(self.groups), 0) if self.groups else -1

    def names_known(self) -> float:
        """For each side's lists, from -1 if the other tables know none of the names in them to 1 if they know all."""
        return sum(2 * share - 1 for share in self._shares_known())

    def most_names_known(self) -> float:
        """As ``names_known``, but each side scores just 1 or -1, so that a few misspelt names make no difference."""
        return sum(1 if share > LINKED_SHARE else -1 for share in self._shares_known())

    def _shares_known(self) -> list[float]:
        """For each side whose lists can be checked, the share of the names in them that are agents elsewhere."""
        sides = self.sides
        places: set[str] = set()
        if len(sides.lists) < 2:
            places = places.union(*(table.owners for table in sides.places))
        shares = []
        for own, other in ((sides.left, sides.right), (sides.right, sides.left)):
            if own and other:
                shares.append(share_in(own.named, other.owners) if own.named else 1)
            elif own and own.named and places:
                shares.append(share_in(own.named, places))
        return shares

    def places_known(self) -> bool:
        """Whether every table of places shares at least one name with the lists."""

        def is_in_the_lists(name: str) -> bool:
            return any(name in side.owners or name in side.named for side in self.sides.lists)

        return all(any(map(is_in_the_lists, table.owners)) for table in self.sides.places)

    def share_mutual(self) -> float:
        """If each side has one table of its own, the share of the listed pairs that both list. Otherwise 0."""
        tables = [group[0].candidate for group in self.groups if len(group) == 1]
        if len(tables) != 2:
            return 0
        first, second = tables
        if first is None or second is None or first is second:
            return 0
        mutual = sum((name, owner) in second.pairs for owner, name in first.pairs)
        return mutual / max(1, len(first.pairs) + len(second.pairs) - mutual)

    def sides_as_instructed(self) -> int:
        """How many statements about sides are obeyed: the user's options and roles, and the keys in dictionaries."""
        obeyed = 0
        for candidate, instructions in zip(self.candidates, self.instructions, strict=True):
            side = self.side_of(candidate)
            if side == instructions.side:
                obeyed += 1
            if side == "left" and _roles_say_it_is_left(candidate):
                obeyed += 1
        for index, reading in enumerate(self.other_parts.sides):
            if reading.side == self._side_of_group(index):
                obeyed += 1
        return obeyed

    def shorter_side_has_seats(self) -> bool:
        """Whether the right side has fewer agents than the left, and has a column that could be their capacities."""
        left, right = self.sides.left, self.sides.right
        if not left or not right or len(right.owners) >= len(left.owners):
            return False
        return any(
            self.side_of(candidate) == "right" and self.possible_capacity_columns(candidate)
            for candidate in self.candidates
        )


def _roles_say_it_is_left(candidate: Candidate) -> bool:
    roles = candidate.sheet.given_roles.values()
    return any(role.kind == "left-capacity" or (role.kind == "side" and role.detail) for role in roles)


def _merged(outlines: list[Outline]) -> Outline:
    """One outline for the several tables of a side."""
    if len(outlines) == 1:
        return outlines[0]
    return replace(
        outlines[0],
        owners={name for outline in outlines for name in outline.owners},
        named={name for outline in outlines for name in outline.named},
        seats={name: several for outline in outlines for name, several in outline.seats.items()},
    )
