"""One way of reading all the tables together, and how well they then agree with one another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from tbls_core.files.tables.guess.candidates import Candidate
from tbls_core.files.tables.guess.others import could_be_capacity
from tbls_core.files.tables.guess.wishes import Wishes
from tbls_core.files.tables.layouts import NO_SIDE
from tbls_core.files.tables.layouts.layout import Holds
from tbls_core.files.tables.roles import UNUSED, Plan, Role
from tbls_core.files.tables.sheet import share
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.parts import Parts
from tbls_core.model.drafts.sides import Outline, Sides
from tbls_core.model.errors import shown


@dataclass(eq=False)
class Choice:
    """A candidate for each table, and a way round. ``others`` is what came from dictionaries and text."""

    chosen: tuple[Candidate, ...]
    others: Parts
    wishes: Sequence[Wishes]
    swapped: bool

    @cached_property
    def groups(self) -> list[list[tuple[Candidate | None, Outline]]]:
        """The lists of each side. Sheets that are alike, and name the same options, are parts of one."""
        groups: list[list[tuple[Candidate | None, Outline]]] = [[(None, each.outline)] for each in self.others.sides]
        for each in self.chosen:
            for outline in each.outlines if each.layout.holds is not Holds.PLACES else ():
                kin = next((group for group in groups if self._is_more_of(each, outline, *group[0])), None)
                groups += [[]] if kin is None else []
                (groups[-1] if kin is None else kin).append((each, outline))
        return groups

    def _is_more_of(self, each: Candidate, own: Outline, first: Candidate | None, theirs: Outline) -> bool:
        if first is None or first is each:
            return False
        sides = [self.wishes[self.chosen.index(one)].side for one in (each, first)]
        if all(sides):
            return sides[0] == sides[1]
        alike = first.plan.layout == each.plan.layout and first.sheet.keys[:2] == each.sheet.keys[:2]
        apart = own.named.isdisjoint(theirs.owners) and theirs.named.isdisjoint(own.owners)
        return alike and apart and each.plan.header is not None and share(own.named, theirs.named) > 0.3

    @cached_property
    def sides(self) -> Sides:
        outlines = [_union([outline for _, outline in group]) for group in self.groups]
        first, second = [*outlines, None, None][:2][:: -1 if self.swapped else 1]
        places = [each.outlines[0] for each in self.chosen if each.layout.holds is Holds.PLACES]
        return Sides(first, second, [*(table.outline for table in self.others.capacities), *places])

    def side_of(self, each: Candidate) -> str:
        if each.layout.holds is Holds.PLACES:
            return "right"
        at = next((at for at, group in enumerate(self.groups) if any(own is each for own, _ in group)), 0)
        return "right" if bool(at) != self.swapped else "left"

    def as_wished(self) -> int:
        wished = sum(self.side_of(each) == wish.side for each, wish in zip(self.chosen, self.wishes, strict=True))
        marked = sum(self.side_of(each) == "left" for each in self.chosen if _has_given_mark(each))
        return (
            wished
            + marked
            + sum(
                (each.side == "right") == (bool(at) != self.swapped)
                for at, each in enumerate(self.others.sides)
                if each.side
            )
        )

    def two_sides(self) -> int:
        return min(2 - len(self.groups), 0) - (not self.groups)

    def names_known(self, roughly: bool = False) -> float:
        """From -1 to 1 for each side's lists. ``roughly`` forgives a few slips."""
        sides, total = self.sides, 0.0
        places = set().union(*(table.owners for table in sides.places)) if len(sides.lists) < 2 else set()
        for own, other in ((sides.left, sides.right), (sides.right, sides.left)):
            if own and own.named and (other or places):
                known = share(own.named, other.owners if other else places)
                total += 2 * (known > 0.6 if roughly else known) - 1
            elif own and other:
                total += 1
        return total

    def places_known(self) -> float:
        def known(name: str) -> bool:
            return any(name in side.owners or name in side.named for side in self.sides.lists)

        return min((any(map(known, table.owners)) for table in self.sides.places), default=1)

    def share_mutual(self) -> float:
        ours = [group[0][0] for group in self.groups if len(group) == 1]
        return _mutual(ours[0], ours[1]) if len(ours) == 2 and ours[0] and ours[1] and ours[0] is not ours[1] else 0

    def needs_its_seats(self) -> bool:
        """Of two tables with nothing else to tell them by, the shorter is the places if it has a number for each."""
        left, right = self.sides.left, self.sides.right
        tables = [each for each in self.chosen if self.side_of(each) == "right" and spare_numbers(each, self)]
        return bool(left and right and tables and len(right.owners) < len(left.owners))


def _has_given_mark(each: Candidate) -> bool:
    return any(
        role.kind == "left-capacity" or (role.kind == "side" and role.detail) for role in each.sheet.given.values()
    )


def _mutual(first: Candidate, second: Candidate) -> float:
    both = sum((other, owner) in second.pairs for owner, other in first.pairs)
    return both / max(1, len(first.pairs) + len(second.pairs) - both)


def _union(outlines: list[Outline]) -> Outline:
    if len(outlines) == 1:
        return outlines[0]
    owners, named = (set().union(*(getattr(each, name) for each in outlines)) for name in ("owners", "named"))
    return replace(
        outlines[0], owners=owners, named=named, seats={k: v for each in outlines for k, v in each.seats.items()}
    )


def spare_numbers(each: Candidate, choice: Choice) -> list[int]:
    """The columns that could be a capacity that no heading shows."""
    plan, sheet = each.plan, each.sheet
    if plan.columns("capacity") or plan.capacity_row is not None or plan.layout in (*NO_SIDE, "columns", "long"):
        return []
    most = max(2 * len(choice.sides.left.owners) if choice.sides.left else 0, 200)
    return [at for at in plan.columns(*UNUSED) if at not in sheet.given and could_be_capacity(sheet.columns[at], most)]


def plans_of(choice: Choice) -> list[Plan]:
    """With the sides filled in. The lone column of small whole numbers beside places is their capacity."""
    plans, sides = [], choice.sides
    has_capacities = any(table.seats for table in (*sides.places, *sides.lists))
    uneven = bool(sides.left and sides.right and len(sides.right.owners) != len(sides.left.owners))
    for each in choice.chosen:
        plan = replace(each.plan, side=choice.side_of(each), word=each.plan.word or _label_word(each))
        roles, numbers = (
            list(plan.roles),
            spare_numbers(each, choice) if plan.side == "right" and not has_capacities else [],
        )
        if len(numbers) == 1 and (plan.layout == "capacities" or uneven or plan.header is None):
            roles[numbers[0]] = Role("capacity")
            note = f"{each.sheet.table.label}: {shown(each.sheet.keys[numbers[0]])} was taken to be the capacity."
            plan = replace(plan, notes=(*plan.notes, *[note] * (each.sheet.table.width > 2)))
        for at in plan.columns("side") if plan.side == "right" else ():
            other = next(
                (text for text in each.sheet.columns[at].texts if folded(text) != folded(roles[at].detail)), ""
            )
            roles[at], plan = (
                Role("side", other),
                replace(plan, side="left", word=plan.other_word, other_word=plan.word),
            )
        plans.append(replace(plan, roles=tuple(roles)))
    return plans


def _label_word(each: Candidate) -> str | None:
    return each.outlines[0].label_word if each.outlines else None
