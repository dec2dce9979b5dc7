"""The ways in which one table could be read. A table that leaves no doubt has one, but for its column of names."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.guess import lists, numbers
from tbls_core.files.tables.guess.headings import is_about_the_row, is_capacity, squeezed
from tbls_core.files.tables.guess.lists import STRONG, Block, Known
from tbls_core.files.tables.guess.others import name_choices, other_roles, side_column
from tbls_core.files.tables.guess.sheet import SAMPLED, Column, Sheet, is_record, repeating
from tbls_core.files.tables.roles import LAYOUT_OF, NO_SIDE, Plan, Role
from tbls_core.files.tables.syntax import list_in, name_in, tie_in, value_in
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.drafts.sides import Outline
from tbls_core.model.drafts.values import number_in
from tbls_core.model.drafts.vocabulary import BLANKS, side_word
from tbls_core.model.errors import shown

_TOTALS = ("total", "totals", "sum", "average", "mean")
_PIECES = re.compile(r"[;>|=,\n]")
_TITLE_ROWS = 10  # how far down a header is looked for


@dataclass(frozen=True)
class Wishes:
    """What the user has said of a table. ``header`` counts its rows that are not empty from 1, with 0 for none."""

    roles: Mapping[str, Role]
    layout: str | None = None
    values: str | None = None
    side: str | None = None
    header: int | None = None
    spares_capacities: bool = False  # the layout was given for all tables at once


@dataclass(eq=False)
class Candidate:
    sheet: Sheet
    block: Block
    plan: Plan
    first: "Candidate | None" = None  # the same with the likeliest column of names, if this is not that

    def lists(self, most: int | None = None) -> Iterator[tuple[str, list[str]]]:
        """Each owner and whom it names, roughly and in no order."""
        sheet, plan = self.sheet, self.plan
        rows = [sheet.table.rows[at] for at in sheet.body[:most]]
        across = {
            at: folded(name_in(plan.roles[at].detail or sheet.columns[at].heading))
            for at in plan.columns("option", "own-list")
        }
        if plan.layout == "columns":
            for at, name in list(across.items())[:most]:
                yield name, [folded(each) for row in rows if cell(row, at) for each in tie_in(row[at])]
            return
        owners = sheet.names(plan.columns("name"), most)
        if plan.layout == "grid-columns":
            for at, name in list(across.items())[:most]:
                yield name, [owner for owner, row in zip(owners, rows, strict=True) if value_in(cell(row, at))]
            return
        cells, whole = plan.columns("choice", "chosen", "veto"), plan.columns("list")
        for owner, row in zip(owners, rows, strict=True):
            named = [name for at in cells if cell(row, at) for name in tie_in(row[at], "" if whole else plan.separator)]
            named += [name for at in whole for tie in list_in(cell(row, at), plan.separator or ";") for name in tie]
            yield owner, [*map(folded, named), *(name for at, name in across.items() if value_in(cell(row, at)))]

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
        if plan.layout in NO_SIDE:
            return []
        by_column = plan.layout in ("columns", "grid-columns") or (plan.layout == "capacities" and not sheet.body)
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
        varies = self.plan.layout == "long" and len(set(zip(owners, self.sheet.names([capacity]), strict=True))) > len(
            set(owners)
        )
        return self.sheet.names(self.plan.columns("chosen")) if varies else owners


def candidates(table: Table, wishes: Wishes, known: Known, alone: bool) -> list[Candidate]:
    if wishes.layout == "skip" or not table.rows:
        return [skipped(table, wishes, f"{table.label} was passed over.")]
    sheets = list(_sheets(table, wishes))
    # A header that the user's roles name is the header.
    sheets = [sheet for sheet in sheets if any(folded(c.heading) in wishes.roles for c in sheet.columns)][:1] or sheets
    blocks: dict[Sheet, list[Block]] = {}
    doubtful = _doubtful(sheets)
    for sheet in sheets:
        plain = not wishes.layout and not sheet.given
        if sheet in doubtful or (not plain and sheet.header is not None):
            blocks[sheet] = _blocks(sheet, wishes, known, alone)
        elif sheet.header is not None and sheet.body:
            blocks[sheet] = list(_telling(sheet, sheet.columns, wishes.values, known))
        if sure := [block for block in blocks.get(sheet, ()) if block.sure]:
            return [each for block in sure for each in _named(sheet, block, wishes)]
    return [each for sheet in doubtful for block in blocks[sheet] for each in _named(sheet, block, wishes)]


def skipped(table: Table, wishes: Wishes, note: str) -> Candidate:
    sheet = Sheet(table, 0 if table.rows else None, range(1, len(table.rows)), {})
    return Candidate(sheet, Block("skip", {}, -1), Plan("skip", header=sheet.header, notes=(note,) if note else ()))


def _sheets(table: Table, wishes: Wishes) -> Iterator[Sheet]:
    """Under each row that could be its header, and then under none."""
    rows = table.rows
    name, *rest = rows[-1]
    totals = name.lower().strip(":") in _TOTALS and bool(rest) and all(not t or number_in(t) is not None for t in rest)
    end = len(rows) - (totals and len(rows) > 1)
    widest = next(at for at, row in enumerate(rows) if len(row) == table.width)
    headers: list[int | None] = [
        at for at in range(min(widest + 1, _TITLE_ROWS)) if len(rows[at]) > 1 or table.width == 1
    ]
    headers.append(None)
    if len(rows) > 2 and "responseid" in map(squeezed, rows[0]) and "responseid" in map(squeezed, rows[1]):
        headers = [1]  # Qualtrics has its own codes above the questions, and in a CSV more of them below
    if wishes.header is not None:
        headers = [min(wishes.header, len(rows)) - 1 if wishes.header else None]
    for header in headers:
        first = 0 if header is None else header + 1
        first += first < end and rows[first][0].startswith('{"ImportId"')
        edge = [at for at in (*range(first, min(first + 50, end)), end - 1) if at >= first]
        capacities = next((at for at in edge if header is not None and is_capacity(rows[at][0])), None)
        body = range(first, end) if capacities is None else [at for at in range(first, end) if at != capacities]
        yield Sheet(table, header, body, wishes.roles, capacities)


def _doubtful(sheets: list[Sheet]) -> list[Sheet]:
    """Where no heading is telling: the first row, the widest, and no header, as far as each is plausible."""
    headed = [sheet for sheet in sheets if sheet.header is not None]
    if len(sheets) == 1:
        return sheets
    top = next((sheet for sheet in headed if _surely_a_header(sheet)), None)
    if top and not any(map(is_record, top.table.rows[top.header or 0])):
        return [top]
    plausible = [
        sheet
        for sheet in dict.fromkeys(headed[:1] + headed[-1:])
        if not any(is_record(c.heading) for c in sheet.columns)
    ]
    if len(plausible) > 1 and len(plausible[1].body) > 1 and _unlike_its_cells(plausible[1]):
        plausible.reverse()  # the narrower row above it is a title
    return plausible + [sheet for sheet in sheets if sheet.header is None]


def _surely_a_header(sheet: Sheet) -> bool:
    first, filled = sheet.columns[0], [column for column in sheet.columns if column.heading]
    if 2 * len(filled) < len(sheet.columns) and not first.is_about_the_row:
        return False
    unlike = any(
        (c.is_numeric or c.is_moment or c.is_email) and c.heading[:1].isalpha() and c.heading.lower() not in BLANKS
        for c in filled
    )
    return not first.heading or is_about_the_row(first.heading) or unlike


def _blocks(sheet: Sheet, wishes: Wishes, known: Known, alone: bool) -> list[Block]:
    """The guess fills in around the roles that the user has set, which also settle the layout."""
    given = {at: role for at, role in sheet.given.items() if role.kind in LAYOUT_OF}
    layout = wishes.layout
    if given and (own := LAYOUT_OF[max(given.values(), key=lambda role: role.kind != "veto").kind]) != "grid":
        layout = own
    elif given and layout not in ("grid-columns", "capacities"):
        layout = "grid"
    elif not given and len(sheet.given) == len(sheet.columns):
        layout = "capacities"
    free = [column for column in sheet.columns if column.at not in sheet.given or column.at in given]
    if not sheet.body and sheet.capacity_row is None:
        return []
    if layout is None:
        return list(_any_layout(sheet, free, wishes.values, known, alone))
    blocks = [
        block for block in _this_layout(sheet, free, layout, wishes.values, known) if block and block.layout == layout
    ]
    if not given:
        places = list(_places(sheet)) if wishes.spares_capacities else []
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


def _this_layout(sheet: Sheet, free: list[Column], layout: str, values: str | None, known: Known) -> list[Block | None]:
    rest = _without_names(sheet, free)
    match layout:
        case "rows":
            numbered = lists.numbered_choices(sheet, free, known)
            return [numbered or (_unheaded_choices(sheet, rest, known) if _could_be_so_headed(sheet) else None)]
        case "list":
            return [lists.whole_lists(sheet, rest, known, insist=True)]
        case "long":
            return [*numbers.long_tables(sheet, free, values, insist=True)]
        case "columns":
            return [*lists.downward_lists(sheet, insist=True)]
        case "capacities":
            return [*_places(sheet)]
    exported = numbers.exported_grid(sheet, free, values)
    if exported and layout == "grid":
        return [exported]
    return [*numbers.plain_grids(sheet, rest, known, values, insist=True)] if _could_head_a_grid(sheet) else []


def _any_layout(sheet: Sheet, free: list[Column], values: str | None, known: Known, alone: bool) -> Iterator[Block]:
    if sheet.header is not None and sheet.body:
        yield from (telling := list(_telling(sheet, free, values, known)))
        if any(block.sure for block in telling):
            return
    if not alone or any(is_capacity(column.heading) for column in free):
        yield from _places(sheet)
    rest = _without_names(sheet, free)
    if sheet.header is None:
        yield from numbers.long_tables(sheet, free, values, insist=False)
        yield from filter(None, [lists.whole_lists(sheet, rest, known)])
    # With no header, whole numbers that no row repeats are the options themselves, unless the user says otherwise.
    ranked = values in ("ranks", "scores") or (values is None and not _could_be_ids(rest))
    if (sheet.header is not None or ranked) and _could_head_a_grid(sheet):
        yield from numbers.plain_grids(sheet, rest, known, values, insist=False)
    if _could_be_so_headed(sheet) and not (sheet.header is None and ranked and all(c.holds_values for c in rest)):
        yield from filter(None, [_unheaded_choices(sheet, rest, known)])
    if sheet.header is not None and len(sheet.table.rows[sheet.header]) == sheet.table.width:
        yield from lists.downward_lists(sheet, insist=False)


def _without_names(sheet: Sheet, free: list[Column]) -> list[Column]:
    names = name_choices(sheet, [column for column in free if column.at not in sheet.given])[0]
    return [column for column in free if column.at not in names]


def _unheaded_choices(sheet: Sheet, rest: list[Column], known: Known) -> Block | None:
    name = min({column.at for column in sheet.columns} - {column.at for column in rest}, default=-1)
    after_the_name = [column for column in rest if column.at > name]
    return lists.pooled_choices(sheet, rest, known) or lists.remaining_choices(sheet, after_the_name, known)


def _could_be_so_headed(sheet: Sheet) -> bool:
    return sheet.header is None or bool(sheet.given) or _surely_a_header(sheet) or _unlike_its_cells(sheet)


def _telling(sheet: Sheet, free: list[Column], values: str | None, known: Known) -> Iterator[Block]:
    numbered = lists.numbered_choices(sheet, free, known)
    if (
        numbered
        and len(numbered.roles) == 1
        and all(text[-1] in ";]" for at in numbered.roles for text in sheet.columns[at].texts)
    ):
        numbered = lists.whole_lists(sheet, [sheet.columns[at] for at in numbered.roles], known) or numbered
    if block := numbered or numbers.exported_grid(sheet, free, values):
        yield block
        return
    if len(sheet.table.rows[sheet.header or 0]) < min(
        sheet.table.width, len(sheet.table.rows[sheet.body[0]]) if sheet.body else 0
    ):
        return
    long = list(numbers.long_tables(sheet, free, values, False))
    yield from long
    if not any(block.sure for block in long) and (whole := lists.whole_lists(sheet, free, known)):
        pooled = lists.pooled_choices(sheet, [c for c in free if not c.is_about_the_row], lambda: ())
        if not (pooled and pooled.merit == STRONG and whole.roles.keys() <= pooled.roles.keys()):
            yield from [whole] * (whole.sure or _unlike_its_cells(sheet))


def _places(sheet: Sheet) -> Iterator[Block]:
    rows = sheet.table.rows
    across = len(rows) == 2 and sheet.header == 0 and all(text.isdigit() for text in rows[1][-2:])
    across = across and (len(rows[0]) > 2 or not is_about_the_row(rows[0][0])) and not any(map(is_capacity, rows[0]))
    if across and not any(text.isdigit() for text in rows[0][-1:] * (len(rows[0]) == 2)):
        yield Block(
            "capacities", {c.at: Role("option") for c in sheet.columns if number_in(cell(rows[1], c.at)) is not None}, 1
        )
    elif sheet.body and (sheet.header is None or not all(number_in(c.heading) is not None for c in sheet.columns[1:])):
        yield Block("capacities", {}, 2 * any(is_capacity(column.heading) for column in sheet.columns))


def _could_be_ids(columns: list[Column]) -> bool:
    return all(column.is_whole or not column.is_numeric for column in columns) and repeating(columns) < 0.5


def _could_head_a_grid(sheet: Sheet) -> bool:
    """Numbers in no order, beside a name, are someone's row."""
    corner, *rest = sheet.columns
    heads = [number_in(column.heading) for column in rest]
    if (
        sheet.header is None
        or None in heads
        or not corner.heading
        or corner.is_about_the_row
        or side_word(corner.heading)
    ):
        return True
    found = [number for number in heads if number is not None]
    return found == sorted(set(found)) and all(number.is_integer() for number in found)


def _unlike_its_cells(sheet: Sheet) -> bool:
    """Whether no heading names anyone who is named below."""
    columns = sheet.columns[sheet.columns[0].heading.isdigit() :]
    below = {folded(piece.strip()) for column in columns for text in set(column.texts) for piece in _PIECES.split(text)}
    return below.isdisjoint(
        folded(piece.strip()) for column in columns for piece in _PIECES.split(column.heading) if piece
    )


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
        roles = dict(other_roles(sheet, rest)) | block.roles
        roles |= {at: Role("name", str(part) * (len(names) > 1)) for part, at in enumerate(names, 1)} | sheet.given
        word = side_word(sheet.columns[names[0]].heading) if names and block.layout != "grid-columns" else None
        other_word = block.other_word or (
            side_word(sheet.columns[names[0]].heading) if names and block.layout == "grid-columns" else None
        )
        word = word or block.word
        choices = [sheet.columns[at] for at, role in roles.items() if role.kind == "choice"]
        if mark := side_column(sheet, sheet.names(names, SAMPLED), choices, rest) if names and not likeliest else None:
            first = roles[mark.at].detail or mark.texts[0]
            roles[mark.at] = Role("side", first)
            second = next((text for text in mark.texts if folded(text) != folded(first)), "")
            word, other_word = (side_word(text) for text in (first, second))
        if block.layout == "long" and Role("chosen") not in roles.values():
            return
        plan = Plan(
            block.layout,
            tuple(roles[column.at] for column in sheet.columns),
            sheet.header,
            sheet.body,
            sheet.capacity_row,
            values=block.values,
            separator=block.separator,
            word=word,
            other_word=other_word,
            first_number=sheet.first_number,
            notes=tuple(notes),
        )
        yield (found := Candidate(sheet, block, plan, likeliest))
        likeliest = likeliest or found


def _notes_on_rows(sheet: Sheet, block: Block, wishes: Wishes) -> Iterator[str]:
    table = sheet.table
    if sheet.header != 1 or "responseid" not in map(squeezed, table.rows[0]):
        yield from (Aside(f"{table.label}: {shown(text)}, above the header, was passed over.") for text in sheet.above)
    if sheet.body and len(table.rows) - 1 not in (sheet.body[-1], sheet.capacity_row):
        yield f"{table.place(-1)}, {shown(table.rows[-1][0])}, was passed over."
    guessed = block.layout == "rows" and not block.sure and wishes.header is None
    if guessed and sheet.header is not None and not _surely_a_header(sheet):
        yield f"{table.place(sheet.header)} was taken to be a header: {shown(', '.join(table.rows[sheet.header]))}."
