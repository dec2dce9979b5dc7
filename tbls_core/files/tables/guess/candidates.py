"""The ways in which one table could be read. A table that leaves no doubt has one, but for its column of names."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.guess.headers import plausible_among, sheets_of
from tbls_core.files.tables.guess.others import identity_column, name_choices, other_roles, side_column
from tbls_core.files.tables.guess.wishes import Wishes
from tbls_core.files.tables.layouts import LAYOUT_OF_ROLE, LAYOUTS, NO_SIDE
from tbls_core.files.tables.layouts.layout import STRONG, Block, Clues, Holds, Known, Layout
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Plan, Role
from tbls_core.files.tables.sheet import SAMPLED, Column, Sheet
from tbls_core.files.tables.syntax import name_in
from tbls_core.files.tables.words import words_of
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.drafts.sides import Outline
from tbls_core.model.drafts.vocabulary import BLANKS, side_word
from tbls_core.model.errors import shown
from tbls_core.model.words import some

_WIDE = 60  # columns that are looked at for a time or an address
_VALUED = ("option", "value", "their-value")
_BY_PRECEDENCE = sorted(LAYOUTS.values(), key=lambda layout: -layout.precedence)


@dataclass(eq=False)
class Candidate:
    sheet: Sheet
    block: Block
    plan: Plan
    first: "Candidate | None" = None  # the same with the likeliest column of names, if this is not that

    @property
    def layout(self) -> Layout:
        return LAYOUTS[self.plan.layout]

    @property
    def has_evident_lists(self) -> bool:
        """Whether its headings or its cells leave no doubt that it holds preferences."""
        return self.layout.holds is Holds.LISTS and (self.block.sure or self.block.merit >= STRONG)

    def lists(self, most: int | None = None) -> Iterator[tuple[str, list[str]]]:
        """Each owner and whom it names, folded and in no order."""
        reader = Reader(self.sheet.table, replace(self.plan, body=self.plan.body[:most]), is_a_sample=True)
        for row in self.layout.lists(reader)[:most]:
            yield folded(row.name), [folded(name) for tie in (*(row.ties or ()), row.vetoed) for name in tie]

    @cached_property
    def _sample(self) -> list[tuple[str, list[str]]]:
        return [(owner, [name for name in named if name not in BLANKS]) for owner, named in self.lists(SAMPLED)]

    @cached_property
    def pairs(self) -> set[tuple[str, str]]:
        return {(owner, name) for owner, named in self.lists() for name in named if name not in BLANKS}

    @cached_property
    def flaws(self) -> float:
        """A wrong way round shows as repeats, nameless agents, and agents who seem to list their own side."""
        if self.plan.layout not in ("rows", "columns") or self.block.sure or self.plan.columns("side"):
            return 0
        owners = [owner for owner, _ in self._sample]
        own = {owner for owner in owners if not owner.isdigit()}
        faulty = sum((len(set(named)) < len(named)) + (not own.isdisjoint(named)) for _, named in self._sample)
        return (faulty + len(owners) - len(set(owners) - (BLANKS - {"na"}))) / max(len(owners), 1)

    @cached_property
    def outlines(self) -> list[Outline]:
        """One for each side whose lists it holds, or one of its places."""
        sheet, plan = self.sheet, self.plan
        if self.layout.holds is Holds.NO_SIDE:
            return []
        by_column = self.layout.owners_run_across or (self.layout.holds is Holds.PLACES and not sheet.body)
        across = [
            folded(name_in(plan.roles[at].detail or sheet.columns[at].heading))
            for at in plan.columns("option", "own-list")
        ]
        rows = [] if plan.layout == "columns" else sheet.names(plan.columns("name"))
        named = set(rows if plan.layout == "grid-columns" else across) if "grid" in plan.layout else None
        named = {name for _, names in self._sample for name in names} if named is None else named
        seats = {
            name: cell(sheet.table.rows[row], at) not in ("", "1")
            for at in plan.columns("capacity")
            for name, row in zip(self._holders(rows, at), sheet.body, strict=False)
        }
        seats |= dict.fromkeys(across if plan.capacity_row is not None else (), True)
        outline = Outline(
            set(across if by_column else rows), named, seats, plan.word, plan.other_word, side_word(sheet.table.label)
        )
        if plan.columns("their-value"):
            chosen = set(sheet.names(plan.columns("chosen")))
            return [replace(outline, label_word=None), Outline(chosen, outline.owners, {}, plan.other_word, plan.word)]
        for at in plan.columns("side") if not by_column else ():
            left = [mark == folded(plan.roles[at].detail) for mark in sheet.names([at])]
            first, second = (
                {name for name, is_left in zip(rows, left, strict=True) if is_left == side} for side in (True, False)
            )
            return [
                Outline(first, second, seats, plan.word, plan.other_word),
                Outline(second, first, {}, plan.other_word, plan.word),
            ]
        return [outline]

    def _holders(self, owners: list[str], capacity: int) -> list[str]:
        """In a long table a capacity is the choice's, if it varies for one owner."""
        varies = self.layout.has_a_row_for_each_pair and len(
            set(zip(owners, self.sheet.names([capacity]), strict=True))
        ) > len(set(owners))
        return self.sheet.names(self.plan.columns("chosen")) if varies else owners


def candidates(table: Table, wishes: Wishes, known: Known, alone: bool) -> list[Candidate]:
    if wishes.layout == "skip" or not table.rows:
        return [skipped(table, wishes, f"{table.label} was passed over.")]
    sheets = list(sheets_of(table, wishes))
    # A header that the user's roles name is the header.
    sheets = [sheet for sheet in sheets if any(folded(c.heading) in wishes.roles for c in sheet.columns)][:1] or sheets
    blocks: dict[Sheet, list[Block]] = {}
    doubtful = plausible_among(sheets)
    for sheet in sheets:
        plain = not wishes.layout and not sheet.given
        if sheet in doubtful or (not plain and sheet.header is not None):
            blocks[sheet] = _blocks(sheet, wishes, known, alone)
        elif sheet.header is not None and sheet.body:
            blocks[sheet] = _told_by_the_headings(_clues(sheet, sheet.columns, wishes, known, alone))
        if sure := [block for block in blocks.get(sheet, ()) if block.sure]:
            return [each for block in sure for each in _named(sheet, block, wishes)]
    return [each for sheet in doubtful for block in blocks[sheet] for each in _named(sheet, block, wishes)]


def skipped(table: Table, wishes: Wishes, note: str) -> Candidate:
    sheet = Sheet(table, 0 if table.rows else None, range(1, len(table.rows)), {})
    return Candidate(sheet, Block("skip", {}, -1), Plan("skip", header=sheet.header, notes=(note,) if note else ()))


def _blocks(sheet: Sheet, wishes: Wishes, known: Known, alone: bool) -> list[Block]:
    """The guess fills in around the roles that the user has set, which also settle the layout."""
    given = {at: role for at, role in sheet.given.items() if role.kind in LAYOUT_OF_ROLE}
    layout = wishes.layout
    if given and (own := LAYOUT_OF_ROLE[max(given.values(), key=lambda role: role.kind != "veto").kind].name) != "grid":
        layout = own
    elif given and layout not in ("grid-columns", "capacities"):
        layout = "grid"
    elif not given and len(sheet.given) == len(sheet.columns) and layout not in NO_SIDE:
        layout = "capacities"
    free = [column for column in sheet.columns if column.at not in sheet.given or column.at in given]
    if not sheet.body and sheet.capacity_row is None:
        return []
    clues = _clues(sheet, free, wishes, known, alone)
    if layout is None:
        return _in_any_layout(clues)
    blocks = [block for block in LAYOUTS[layout].insisted_on(clues) if block.layout == layout]
    if not given:
        places = list(LAYOUTS["capacities"].insisted_on(clues)) if wishes.spares_capacities else []
        return places if places and places[0].merit and sheet.table.width == 2 else blocks + places
    names = {name for at in given for name in sheet.columns[at].names}
    kin = [
        b
        for b in blocks
        if given.keys() & b.roles.keys() or any(names.intersection(sheet.columns[at].names) for at in b.roles)
    ]
    kin = [block for block in kin if layout != "rows" or block.sure or block.merit > 1]
    if layout == "long" and not kin:
        return [Block(layout, given, sure=True, values=wishes.values)] * (Role("chosen") in given.values())
    return [replace(block, roles=block.roles | given, sure=True, rival={}) for block in kin] or [
        Block(layout, given, sure=True, values=wishes.values)
    ]


def _clues(sheet: Sheet, free: list[Column], wishes: Wishes, known: Known, alone: bool) -> Clues:
    def likeliest_names() -> Collection[int]:
        return name_choices(sheet, [column for column in free if column.at not in sheet.given])[0]

    return Clues(sheet, free, known, wishes.values, wishes.scale, alone, likeliest_names)


def _told_by_the_headings(clues: Clues) -> list[Block]:
    blocks: list[Block] = []
    for layout in _BY_PRECEDENCE:
        blocks += layout.told_by_the_headings(clues)
        if any(block.sure for block in blocks):
            break
    return blocks


def _in_any_layout(clues: Clues) -> list[Block]:
    told = _told_by_the_headings(clues) if clues.sheet.header is not None and clues.sheet.body else []
    if any(block.sure for block in told):
        return told
    return told + [block for layout in LAYOUTS.values() for block in layout.possible(clues)]


def _named(sheet: Sheet, block: Block, wishes: Wishes) -> Iterator[Candidate]:
    """The block with each column that could hold its names."""
    if block.layout == "capacities" and block.roles:
        sheet = replace(sheet, body=(), capacity_row=1)
    elif sheet.capacity_row is not None and not any(
        role.kind in ("option", "own-list") for role in block.roles.values()
    ):
        sheet = replace(sheet, body=sorted([*sheet.body, sheet.capacity_row]), capacity_row=None)
    free = [column for column in sheet.columns if column.at not in block.roles and column.at not in sheet.given]
    nameless = block.layout == "columns" or not sheet.body or Role("name") in block.roles.values()
    notes = [*_notes_on_rows(sheet, block, wishes), *block.notes]
    likeliest = None
    for names in [()] if nameless else name_choices(sheet, free):
        rest = [column for column in free if column.at not in names]
        roles = dict(other_roles(sheet, rest, LAYOUTS[block.layout].has_a_row_for_each_pair)) | block.roles
        roles |= {at: Role("name", str(part) * (len(names) > 1)) for part, at in enumerate(names, 1)} | sheet.given
        word = side_word(sheet.columns[names[0]].heading) if names and block.layout != "grid-columns" else None
        other_word = block.other_word or (
            side_word(sheet.columns[names[0]].heading) if names and block.layout == "grid-columns" else None
        )
        word = word or block.word
        if mark := side_column(sheet, sheet.names(names, SAMPLED), roles, rest) if names and not likeliest else None:
            first = roles[mark.at].detail or mark.texts[0]
            roles[mark.at] = Role("side", first)
            second = next((text for text in mark.texts if folded(text) != folded(first)), "")
            word, other_word = (side_word(text) for text in (first, second))
        if block.layout == "long" and Role("chosen") not in roles.values():
            return
        words = (
            words_of([sheet.columns[at] for at, role in roles.items() if role.kind in _VALUED]) if sheet.body else ()
        )
        plan = Plan(
            block.layout,
            tuple(roles[column.at] for column in sheet.columns),
            sheet.header,
            sheet.body,
            sheet.capacity_row,
            values="ranks" if words and (wishes.scale or not block.values) else block.values,
            separator=block.separator,
            word=word,
            other_word=other_word,
            first_number=sheet.first_number,
            notes=(*notes, *_note_on_the_order(sheet, block, roles)),
            words=words,
            sent=next((column.at for column in sheet.columns[:_WIDE] if column.is_moment), None),
            identity=identity_column(
                sheet,
                [column for column in sheet.columns[:_WIDE] if column.at not in names and column.at not in block.roles],
            ),
        )
        yield (found := Candidate(sheet, block, plan, likeliest))
        likeliest = likeliest or found


def _notes_on_rows(sheet: Sheet, block: Block, wishes: Wishes) -> Iterator[str]:
    table = sheet.table
    yield from sheet.notes
    if not sheet.codes:
        yield from (Aside(f"{table.label}: {shown(text)}, above the header, was passed over.") for text in sheet.above)
    if sheet.body and len(table.rows) - 1 not in (sheet.body[-1], sheet.capacity_row) and not sheet.notes:
        yield f"{table.place(-1)}, {shown(table.rows[-1][0])}, was passed over."
    guessed = block.layout == "rows" and not block.sure and wishes.header is None
    if guessed and sheet.header is not None and not sheet.is_surely_headed:
        yield f"{table.place(sheet.header)} was taken to be a header: {shown(', '.join(table.rows[sheet.header]))}."


def _note_on_the_order(sheet: Sheet, block: Block, roles: Mapping[int, Role]) -> Iterator[str]:
    """Only while the order is still the guess's."""
    choices = sorted(
        (at for at, role in roles.items() if role.kind == "choice"), key=lambda at: int(roles[at].detail or 0)
    )
    if block.order_is_assumed and len(choices) > 1 and not sheet.given.keys() >= set(choices):
        headings = some([sheet.keys[at] for at in choices], 6)
        yield f"{sheet.table.label}: the choices were taken to run from best to worst: {headings}."
