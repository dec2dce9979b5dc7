"""Choosing a reading of each table so that they agree with one another, and saying which side each is."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import pairwise, product

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.guess.candidates import Candidate, Wishes, candidates, skipped
from tbls_core.files.tables.guess.headings import is_about_the_row
from tbls_core.files.tables.guess.others import could_be_capacity
from tbls_core.files.tables.guess.rule_tables import rule_candidates, with_rules_found
from tbls_core.files.tables.guess.sheet import SAMPLED, share
from tbls_core.files.tables.roles import LAYOUTS, NO_SIDE, UNUSED, Plan, Role
from tbls_core.files.tables.syntax import name_in
from tbls_core.model.drafts.combine import too_many_sides
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.faults import Answer, Aside, Fault
from tbls_core.model.drafts.parts import Parts
from tbls_core.model.drafts.sides import Outline, Sides, best_by
from tbls_core.model.drafts.values import number_in
from tbls_core.model.drafts.vocabulary import THIRD_WORDS
from tbls_core.model.errors import shown

_MOST_COMBINATIONS = 1500
_KEY_COLUMNS, _MANY_ROWS = 60, 5000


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
            for outline in each.outlines if each.plan.layout != "capacities" else ():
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
        places = [each.outlines[0] for each in self.chosen if each.plan.layout == "capacities"]
        return Sides(first, second, [*(table.outline for table in self.others.capacities), *places])

    def side_of(self, each: Candidate) -> str:
        if each.plan.layout == "capacities":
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


def _unless_settled(criterion: Callable[[Choice], float], choices: list[Choice]) -> list[Choice]:
    """For a criterion that is costly, and the same both ways round."""
    return choices if len({choice.chosen for choice in choices}) == 1 else best_by(choices, [criterion])


def choose(tables: Sequence[Table], wishes: Sequence[Wishes], others: Parts) -> tuple[Choice, list[str]]:
    """The likeliest choice, and the questions that it leaves open."""
    wishes = with_rules_found(tables, wishes)
    keys = [cache(partial(_keys, table)) for table in tables]

    def known(own: int) -> Collection[str]:
        elsewhere = [each.outline.owners for each in others.sides] + [each.outline.owners for each in others.capacities]
        return set().union(*elsewhere, *(each() for at, each in enumerate(keys) if at != own))

    alone = len(tables) == 1 and not others.sides
    knowns = [cache(partial(known, at)) for at in range(len(tables))]
    possible = [_candidates(*each, alone) for each in zip(tables, wishes, knowns, strict=True)]
    faults = [
        _unreadable(table, wish) for table, wish, found in zip(tables, wishes, possible, strict=True) if not found
    ]
    possible = [
        found or [skipped(table, wish, "")] for table, wish, found in zip(tables, wishes, possible, strict=True)
    ]
    possible = _without_bystanders(possible, wishes, knowns)
    while math.prod(map(len, possible)) > _MOST_COMBINATIONS:
        longest = max(possible, key=len)
        longest.remove(min(reversed(longest), key=lambda each: (not each.first, each.block.merit)))

    choices = [Choice(chosen, others, wishes, swapped) for swapped in (False, True) for chosen in product(*possible)]
    # What the files prove comes first, and then what they only suggest.
    choices = best_by(choices, [Choice.two_sides, lambda choice: choice.names_known(roughly=True)])
    choices = _unless_settled(lambda choice: -sum((each.first or each).flaws for each in choice.chosen), choices)
    choices = best_by(choices, [Choice.names_known, Choice.places_known])
    choices = best_by(choices, [lambda choice: -sum(bool(each.first) for each in choice.chosen)])
    choices = _unless_settled(lambda choice: choice.share_mutual() == 1, choices)
    proven = best_by(
        choices, [Choice.as_wished, lambda c: c.sides.capacities_on_the_right(), lambda c: c.sides.words_agree()]
    )
    likely = _unless_settled(
        Choice.share_mutual, best_by(proven, [lambda c: sum(each.block.merit for each in c.chosen)])
    )
    likely = best_by(likely, [lambda choice: choice.sides.usual_way_round(), Choice.needs_its_seats])
    best = likely[0]
    if len(best.groups) > 2:
        words = [word for group in best.groups for word in (group[0][1].word, group[0][1].label_word)]
        leave = (Answer(f"Leave out {table.label}", {"table": at, "layout": "skip"}) for at, table in enumerate(tables))
        faults.append(Fault(too_many_sides(words), *leave))
    for at, own in enumerate(best.chosen):
        faults += _rivalry(at, own, likely, len(best.groups))
        if any(_differ(own, choice.chosen[at]) for choice in proven) and own.plan.layout != "capacities":
            taken = f"{tables[at].label} was taken to be {LAYOUTS[own.plan.layout]}."
            doubt = Fault(taken, advice="If not, set the option layout.")
            own.plan = replace(own.plan, notes=(*own.plan.notes, doubt))
    return best, faults


def _candidates(table: Table, wishes: Wishes, known: Callable[[], Collection[str]], alone: bool) -> list[Candidate]:
    if wishes.layout in ("supervisors", "rules") and table.rows:
        return rule_candidates(table, wishes, known)
    if table.width == 1 and not wishes.layout and not (len(table.rows) == 1 and is_about_the_row(table.rows[0][0])):
        note = Aside(f"{table.label} has a single column, beginning {shown(table.rows[0][0])}, and was passed over.")
        return [skipped(table, wishes, "" if table.label.lower().endswith(" instructions") else note)]
    return [] if _is_only_a_header(table) and wishes.layout != "skip" else candidates(table, wishes, known, alone)


def _is_only_a_header(table: Table) -> bool:
    return len(table.rows) == 1 and is_about_the_row(table.rows[0][0])


def _unreadable(table: Table, wishes: Wishes) -> str:
    if _is_only_a_header(table):
        return f"{table.label} has a header but no rows under it."
    wanted = f"as {LAYOUTS[wishes.layout]}" if wishes.layout else "in any known layout"
    return f"{table.label} cannot be read {wanted}. It needs a column of names, and columns with their choices."


def _keys(table: Table) -> set[str]:
    """All that could be its agents' names: its header, a column with few repeats, or two of those joined."""
    top = next((row for row in table.rows[:10] if 2 * len(row) > table.width), [])
    tops = [[cell(row, at) for row in table.rows[:SAMPLED]] for at in range(min(table.width, _KEY_COLUMNS))]
    words = [at for at, texts in enumerate(tops) if 10 * sum(text[:1].isalnum() for text in texts) > 7 * len(texts)]
    words = [at for at in words if 2 * sum(any(map(str.isalpha, text)) for text in tops[at]) > len(tops[at])]
    could_be_long = table.width < 6 and any(number_in(text) is not None for row in table.rows[-1:] for text in row)
    varied = [at for at in words if len(set(tops[at])) > 0.7 * len(tops[at]) or (could_be_long and at == words[0])]
    few = len(table.rows) < _MANY_ROWS
    keys = {*top, *(cell(row, at) for at in varied[: None if few else 3] for row in table.rows)}
    for a, b in pairwise(words[:6] * few):
        both = [(row[a], row[b]) for row in table.rows if cell(row, a) and cell(row, b)]
        keys |= {" ".join(pair[::way]) for pair in both for way in (1, -1)}
    return {folded(name_in(key)) for key in keys} - {""}


def _without_bystanders(
    possible: list[list[Candidate]], wishes: Sequence[Wishes], knowns: Sequence[Callable[[], Collection[str]]]
) -> list[list[Candidate]]:
    """Pass over supervisors who have no places, and a sheet that shares no name with the others."""
    chosen = (
        {name for found in possible if found[0].block.sure for each in found[0].outlines for name in each.named}
        if len(possible) > 1
        else set()
    )
    kept = []
    for found, wish, known in zip(possible, wishes, knowns, strict=True):
        table, note = found[0].sheet.table, ""
        if chosen and not wish.layout and not found[0].sheet.given and not found[0].block.sure and found[0].outlines:
            texts = {folded(text) for row in table.rows[:SAMPLED] for text in row[:_KEY_COLUMNS] if text}
            if found[0].outlines[0].label_word in THIRD_WORDS and texts.isdisjoint(chosen):
                note = f"{table.label} was passed over, so no limit holds: nothing names them beside their places."
            elif (
                texts.isdisjoint(chosen)
                and texts.isdisjoint(known())
                and not any(each.plan.columns("capacity") for each in found)
            ):
                note = f"{table.label} names nobody who is in the other tables, and was passed over."
        kept.append([skipped(table, wish, note)] if note else found)
    return kept


def _differ(own: Candidate, rival: Candidate) -> bool:
    return rival.plan.layout != own.plan.layout and (rival.pairs != own.pairs or rival.block.layout[:4] == "grid")


def _rivalry(at: int, own: Candidate, likely: list[Choice], groups: int) -> Iterator[str]:
    for rival in dict.fromkeys(choice.chosen[at] for choice in likely):
        layouts = [own.plan.layout, rival.plan.layout]
        # That a grid's rows are its lists is a convention, which holds unless rows and columns bear the same names.
        if set(layouts) == {"grid", "grid-columns"} and (
            groups == 1 or own.outlines[0].owners != rival.outlines[0].owners
        ):
            continue
        if _differ(own, rival):
            question = f"{own.sheet.table.label} could be {LAYOUTS[layouts[0]]}, or {LAYOUTS[layouts[1]]}."
            answers = (Answer(f"It is {LAYOUTS[layout]}", {"table": at, "layout": layout}) for layout in layouts)
            yield Fault(question, *answers)
            return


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
