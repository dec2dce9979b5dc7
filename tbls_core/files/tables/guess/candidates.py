"""Listing the ways in which one table could be read: each possible header, layout and column of names."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from tbls_core.files.tables.cells import Table
from tbls_core.files.tables.guess.candidate import Candidate
from tbls_core.files.tables.guess.headers import plausible_among, possible_sheets
from tbls_core.files.tables.guess.instructions import Instructions
from tbls_core.files.tables.guess.name_columns import possible_name_columns
from tbls_core.files.tables.guess.other_columns import identity_column, other_mark, other_roles, side_column
from tbls_core.files.tables.layouts import LAYOUT_OF_ROLE, LAYOUTS, NO_SIDE
from tbls_core.files.tables.layouts.layout import NOT_A_SIDE, WEAK, Block, Clues, OtherNames
from tbls_core.files.tables.roles import Plan, Role
from tbls_core.files.tables.sheet import SAMPLED_ROWS, SEARCHED_COLUMNS, Column, Sheet
from tbls_core.files.tables.words import words_of
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.drafts.vocabulary import side_word
from tbls_core.model.errors import shown
from tbls_core.model.words import some

_VALUE_KINDS = ("option", "value", "their-value")  # the roles of columns that hold ranks, scores or words
_LAYOUTS_BY_PRECEDENCE = sorted(LAYOUTS.values(), key=lambda layout: -layout.precedence)
_MAX_HEADINGS_NAMED = 6


def candidates(
    table: Table, instructions: Instructions, other_names: OtherNames, is_only_table: bool
) -> list[Candidate]:
    """The ways to read a table that agree with the user's instructions, which may be none.

    If one header and layout are certain, the candidates differ only in their columns of names.
    """
    if instructions.layout == "skip" or not table.rows:
        return [skipped(table, f"{table.label} was skipped.")]
    sheets = list(possible_sheets(table, instructions))
    for sheet in sheets:
        if any(folded(column.heading) in instructions.roles for column in sheet.columns):
            sheets = [sheet]  # the user's roles refer to this row's headings, so it is the header
            break
    plausible = plausible_among(sheets)
    blocks_by_sheet: dict[Sheet, list[Block]] = {}
    for sheet in sheets:
        is_instructed = bool(instructions.layout or sheet.given_roles)
        if sheet in plausible or (is_instructed and sheet.header is not None):
            blocks = _blocks(_clues(sheet, instructions, other_names, is_only_table), instructions)
        else:  # an unlikely header is taken only if its headings make a layout certain
            blocks = _blocks_from_headings(_clues(sheet, instructions, other_names, is_only_table))
        if certain := [block for block in blocks if block.is_certain]:
            return _candidates_for(sheet, certain, instructions)
        blocks_by_sheet[sheet] = blocks
    return [
        candidate for sheet in plausible for candidate in _candidates_for(sheet, blocks_by_sheet[sheet], instructions)
    ]


def skipped(table: Table, note: str = "") -> Candidate:
    """The candidate in which the table is not read. ``note`` tells the user why."""
    sheet = Sheet.under(table, 0 if table.rows else None, {})
    plan = Plan("skip", header=sheet.header, notes=(note,) if note else ())
    return Candidate(sheet, Block("skip", {}, NOT_A_SIDE), plan)


# Finding the columns of preferences


def _clues(sheet: Sheet, instructions: Instructions, other_names: OtherNames, is_only_table: bool) -> Clues:
    given = sheet.given_roles
    free = [
        column for column in sheet.columns if column.index not in given or given[column.index].kind in LAYOUT_OF_ROLE
    ]

    def likeliest_name_columns() -> Collection[int]:
        return possible_name_columns(sheet, [column for column in sheet.columns if column.index not in given])[0]

    return Clues(
        sheet, free, other_names, instructions.values, instructions.scale, is_only_table, likeliest_name_columns
    )


def _blocks(clues: Clues, instructions: Instructions) -> list[Block]:
    """The blocks of the layout that the user has set or implied by roles, or else those of every layout."""
    sheet = clues.sheet
    if not sheet.body and sheet.capacity_row is None:
        return []
    preference_roles = {column: role for column, role in sheet.given_roles.items() if role.kind in LAYOUT_OF_ROLE}
    layout = _instructed_layout(sheet, preference_roles, instructions)
    if layout is None:
        return _blocks_of_every_layout(clues)
    blocks = [block for block in LAYOUTS[layout].blocks_when_told(clues) if block.layout == layout]
    if preference_roles:
        return _blocks_with_roles(sheet, layout, blocks, preference_roles, instructions)
    if not instructions.layout_is_for_all:
        return blocks
    as_places = list(LAYOUTS["capacities"].blocks_when_told(clues))
    is_clearly_capacities = as_places and as_places[0].plausibility and sheet.table.width == 2
    return as_places if is_clearly_capacities else blocks + as_places


def _instructed_layout(sheet: Sheet, preference_roles: Mapping[int, Role], instructions: Instructions) -> str | None:
    """The layout that the user's roles imply or, failing that, the one that the user has set."""
    if not preference_roles:
        every_column_has_a_role = len(sheet.given_roles) == len(sheet.columns)
        if every_column_has_a_role and instructions.layout not in NO_SIDE:
            return "capacities"
        return instructions.layout
    # A veto may stand beside a whole list too, so any other role says more.
    kind = next((role.kind for role in preference_roles.values() if role.kind != "veto"), "veto")
    implied = LAYOUT_OF_ROLE[kind].name
    if implied == "grid" and instructions.layout in ("grid-columns", "capacities"):
        return instructions.layout  # these two use the role "option" too
    return implied


def _blocks_with_roles(
    sheet: Sheet, layout: str, blocks: list[Block], roles: dict[int, Role], instructions: Instructions
) -> list[Block]:
    """Add the user's roles to each guessed block that shares a column or a name with them, or else use them alone."""
    names = {name for column in roles for name in sheet.columns[column].names}

    def is_related(block: Block) -> bool:
        return any(column in roles or not names.isdisjoint(sheet.columns[column].names) for column in block.roles)

    related = list(filter(is_related, blocks))
    if layout == "rows":  # a weak block is only the leftover columns, which the user did not mean
        related = [block for block in related if block.is_certain or block.plausibility > WEAK]
    if related:
        return [replace(block, roles=block.roles | roles, is_certain=True, rival_roles={}) for block in related]
    if layout == "long" and Role("chosen") not in roles.values():
        return []
    return [Block(layout, roles, is_certain=True, values=instructions.values)]


def _blocks_from_headings(clues: Clues) -> list[Block]:
    blocks: list[Block] = []
    if clues.sheet.header is None or not clues.sheet.body:
        return blocks
    for layout in _LAYOUTS_BY_PRECEDENCE:
        blocks += layout.blocks_from_headings(clues)
        if any(block.is_certain for block in blocks):
            break
    return blocks


def _blocks_of_every_layout(clues: Clues) -> list[Block]:
    blocks = _blocks_from_headings(clues)
    if not any(block.is_certain for block in blocks):
        for layout in LAYOUTS.values():
            blocks += layout.blocks_from_cells(clues)
    return blocks


# Giving the remaining columns their roles


def _candidates_for(sheet: Sheet, blocks: list[Block], instructions: Instructions) -> list[Candidate]:
    return [candidate for block in blocks for candidate in _with_each_name_column(sheet, block, instructions)]


def _with_each_name_column(sheet: Sheet, block: Block, instructions: Instructions) -> Iterator[Candidate]:
    """A candidate for each column, or pair of columns, that could hold the names beside this block."""
    sheet = _with_rows_for(block, sheet)
    taken = block.roles.keys() | sheet.given_roles.keys()
    free = [column for column in sheet.columns if column.index not in taken]
    needs_names = block.layout != "columns" and sheet.body and Role("name") not in block.roles.values()
    possible_names = possible_name_columns(sheet, free) if needs_names else [()]
    likeliest = None
    for name_columns in possible_names:
        plan = _plan(sheet, block, name_columns, free, instructions, look_for_sides=likeliest is None)
        if block.layout == "long" and Role("chosen") not in plan.roles:
            return  # the user has given that column another role
        candidate = Candidate(sheet, block, plan, variant_of=likeliest)
        yield candidate
        likeliest = likeliest or candidate


def _with_rows_for(block: Block, sheet: Sheet) -> Sheet:
    """The sheet, with a row of capacities if and only if that suits the block."""
    if block.layout == "capacities" and block.roles:  # a row of places over a row of numbers
        return replace(sheet, body=(), capacity_row=1)
    has_agents_in_columns = any(role.kind in ("option", "own-list") for role in block.roles.values())
    if sheet.capacity_row is not None and not has_agents_in_columns:
        return replace(sheet, body=sorted([*sheet.body, sheet.capacity_row]), capacity_row=None)
    return sheet


def _plan(
    sheet: Sheet,
    block: Block,
    name_columns: Sequence[int],
    free: list[Column],
    instructions: Instructions,
    look_for_sides: bool,
) -> Plan:
    rest = [column for column in free if column.index not in name_columns]
    roles = other_roles(sheet, rest, LAYOUTS[block.layout].has_a_row_for_each_pair) | block.roles
    for part, column in enumerate(name_columns, 1):
        roles[column] = Role("name", str(part) if len(name_columns) > 1 else "")
    roles |= sheet.given_roles

    word, other_word = block.word, block.other_word
    if name_columns:
        row_word = side_word(sheet.columns[name_columns[0]].heading)
        if block.layout == "grid-columns":
            other_word = other_word or row_word
        else:
            word = row_word or word
        if look_for_sides and (marks := side_column(sheet, sheet.row_names(name_columns, SAMPLED_ROWS), roles, rest)):
            first_mark = roles[marks.index].detail or marks.texts[0]
            roles[marks.index] = Role("side", first_mark)
            word, other_word = side_word(first_mark), side_word(other_mark(marks, first_mark))

    value_columns = [sheet.columns[column] for column, role in roles.items() if role.kind in _VALUE_KINDS]
    words = words_of(value_columns) if sheet.body else ()
    searched = sheet.columns[:SEARCHED_COLUMNS]
    spare = [column for column in searched if column.index not in name_columns and column.index not in block.roles]
    return Plan(
        block.layout,
        tuple(roles[column.index] for column in sheet.columns),
        sheet.header,
        sheet.body,
        sheet.capacity_row,
        values="ranks" if words and (instructions.scale or not block.values) else block.values,
        separator=block.separator,
        word=word,
        other_word=other_word,
        first_number=sheet.first_number,
        notes=(*_notes_on_rows(sheet, block, instructions), *block.notes, *_notes_on_the_order(sheet, block, roles)),
        words=words,
        timestamp_column=next((column.index for column in searched if column.is_timestamp), None),
        identity_column=identity_column(sheet, spare),
    )


def _notes_on_rows(sheet: Sheet, block: Block, instructions: Instructions) -> Iterator[str]:
    """Notes on the rows that were not read as agents."""
    table = sheet.table
    yield from sheet.notes
    if not sheet.codes:
        for title in sheet.titles:
            yield Aside(f"{table.label}: {shown(title)}, above the header, was skipped.")
    last_row = len(table.rows) - 1
    if sheet.body and last_row not in (sheet.body[-1], sheet.capacity_row) and not sheet.notes:
        yield f"{table.place(last_row)}, {shown(table.rows[last_row][0])}, was skipped."
    header_is_guessed = block.layout == "rows" and not block.is_certain and instructions.header is None
    if header_is_guessed and sheet.header is not None and not sheet.is_surely_headed:
        yield f"{table.place(sheet.header)} was taken to be a header: {shown(', '.join(table.rows[sheet.header]))}."


def _notes_on_the_order(sheet: Sheet, block: Block, roles: Mapping[int, Role]) -> Iterator[str]:
    """A note on the order of the choices, if that was assumed and the user has not set it since."""
    choices = [column for column, role in roles.items() if role.kind == "choice"]
    choices.sort(key=lambda column: int(roles[column].detail or 0))
    if block.order_is_assumed and len(choices) > 1 and any(column not in sheet.given_roles for column in choices):
        headings = some([sheet.keys[column] for column in choices], _MAX_HEADINGS_NAMED)
        yield f"{sheet.table.label}: the choices were taken to run from best to worst: {headings}."
