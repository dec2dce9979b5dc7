"""What a table may mean. A telling header settles it; otherwise every reading that fits is offered."""

from collections.abc import Iterator

from tbls_core.files.tables.by_name import (
    choice_columns,
    headed_rows,
    list_columns,
    one_cell,
    plain_columns,
    plain_rows,
)
from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.columns import Headed, is_about_the_row, is_capacity, name_in
from tbls_core.files.tables.grids import form_columns, grids
from tbls_core.files.tables.long import long_tables, value_columns
from tbls_core.model.drafts.parts import LAYOUTS, Capacities, Parts, Reading
from tbls_core.model.drafts.values import number_in
from tbls_core.model.drafts.vocabulary import CAPACITY, mentions, side_word
from tbls_core.model.errors import InputError, shown

_TOTALS = ("total", "totals", "sum", "average", "mean")
_TITLE_ROWS = 10  # how far down a header is looked for


def table_parts(table: Table, layout: str | None, values: str | None, name_column: str | None) -> Parts:
    if layout == "skip" or not table.rows:
        return Parts(warnings=[f"{table.label} was passed over."])
    name, *rest = table.rows[-1]
    if name.lower().strip(":") in _TOTALS and rest and all(not text or number_in(text) is not None for text in rest):
        parts = table_parts(Table(table.label, table.rows[:-1], table.numbers[:-1]), layout, values, name_column)
        parts.warnings.append(f"{table.place(-1)}, {shown(name)}, was passed over.")
        return parts
    if len(table.rows) == 1 and is_about_the_row(name):
        raise InputError(f"{table.label} has a header but no rows under it.")
    headed, evident = _find_header(table, name_column)
    layout = layout or evident
    if layout == "capacities":
        return _capacities(table, headed)
    if layout is None and max(map(len, table.rows)) == 1:
        return _single_column(table)
    sides = _sides(table, headed, layout, evident, values)
    if not sides or not sides[0]:
        wanted = f"as {LAYOUTS[layout]}" if layout else "in any known layout"
        raise InputError(
            f"{table.label} cannot be read {wanted}. Its first row is {shown(', '.join(table.rows[0]))}. "
            "It needs a column of names and then the choices; or set the option layout."
        )
    for reading in (reading for readings in sides for reading in readings):
        reading.from_table, reading.label = True, table.label
        reading.label_word = side_word(table.label) if len(sides) == 1 else None
    return Parts(sides=sides)


def evident_layout(table: Table) -> str | None:
    return _find_header(table, None)[1] if table.rows else None


def _sides(
    table: Table, headed: Headed, layout: str | None, evident: str | None, values: str | None
) -> list[list[Reading]]:
    if layout == "long":
        return long_tables(headed if evident or not _is_bare_long(table) else _with_header(table, headed), values)
    readings: list[Reading] = []
    if layout == "list":
        found = list_columns(headed, insist=evident != "list")
        readings += one_cell(headed, max(found, key=lambda at: sum(";" in text for text in headed.column(at)[:200])))
    elif layout == "rows" and choice_columns(headed.header):
        readings += headed_rows(headed)
    else:
        readings += _unmarked(table, headed, layout, values)
    return [[reading for reading in readings if reading.rows and layout in (None, reading.layout)]]


def _unmarked(table: Table, headed: Headed, layout: str | None, values: str | None) -> Iterator[Reading]:
    if layout in (None, "grid", "grid-columns"):
        mostly_numbers = 2 * sum(map(headed.is_numeric, range(1, len(headed.header)))) >= len(headed.header) - 1
        if layout or mostly_numbers:
            yield from grids(headed, values, insist=layout is not None)
    if layout in (None, "rows"):
        yield from plain_rows(table)
    if layout in (None, "columns"):
        yield from plain_columns(table)


def _find_header(table: Table, name_column: str | None) -> tuple[Headed, str | None]:
    """The table under its header, and the layout if that header gives it away."""
    widest = max(map(len, table.rows))
    full = next(at for at, row in enumerate(table.rows) if len(row) == widest)
    for at, row in enumerate(table.rows[: min(full + 1, _TITLE_ROWS)]):
        if len(row) > 1 and at + 1 < len(table.rows):
            headed = Headed.at(table, at, name_column)
            if (layout := _evident(headed, at == full or len(table.rows[at + 1]) <= len(row))) is not None:
                return headed, layout
    headed = Headed.at(table, full, name_column)
    if (
        widest == 2
        and mentions(table.label, CAPACITY)
        and all(number_in(cell(row, 1)) is not None for row in table.rows[full + 1 :])
    ):
        return headed, "capacities"
    return headed, None


def _evident(headed: Headed, spans_the_table: bool) -> str | None:
    header = headed.header
    numbered = choice_columns(header)
    about_rows = [is_about_the_row(heading) or not heading for heading in header]
    # "Option 1" over a column of numbers may as well be the name of an agent, in a grid.
    could_be_names = all("option" in header[at].lower() and headed.is_numeric(at) for at in numbered)
    if numbered and (min(numbered) > 0 or any(about_rows)) and not could_be_names:
        only = min(numbered)
        whole_lists = len(numbered) == 1 and only in list_columns(headed, insist=False)
        return "list" if whole_lists else "rows"
    if not spans_the_table:
        return None
    if len(form_columns(header)) > 1:
        return "grid"
    numbers = value_columns(headed)
    if numbers and len(header) > 2 and (min(numbers) > 0 or any(about_rows)) and not _lists_in_cells(headed):
        return "long"
    if [at for at in list_columns(headed, insist=False) if at > 0]:
        return "list"
    capacity = [at for at, heading in enumerate(header) if at and is_capacity(heading) and headed.is_numeric(at)]
    others = [at for at in range(1, len(header)) if not about_rows[at] and headed.filled(at)]
    # Beside a capacity, columns of prose describe the places; columns of numbers or of recurring names are lists.
    if capacity and all(not headed.is_numeric(at) and _is_prose(headed, at, others) for at in others):
        return "capacities"
    return None


def _lists_in_cells(headed: Headed) -> bool:
    return any(";" in text or "[" in text for at in list_columns(headed, False) for text in headed.filled(at))


def _is_prose(headed: Headed, at: int, others: list[int]) -> bool:
    own = set(headed.filled(at))
    return all(own.isdisjoint(headed.filled(other)) for other in others if other != at)


def _is_bare_long(table: Table) -> bool:
    return number_in(table.rows[0][-1]) is not None


def _with_header(table: Table, headed: Headed) -> Headed:
    """A long table that has no header is given one."""
    header = ["name", "option", "value"]
    return Headed(Table(table.label, [header, *table.rows], [0, *table.numbers]), [], headed.name_column)


def _single_column(table: Table) -> Parts:
    if table.label.lower().endswith(" instructions"):
        return Parts()
    return Parts(
        warnings=[f"{table.label} has a single column, beginning {shown(table.rows[0][0])}, and was passed over."]
    )


def _runs_across(table: Table) -> bool:
    """Whether the names are along one row, with the numbers under them."""
    if len(table.rows) != 2:
        return False
    names, numbers = table.rows
    two_names = numbers[0].isdigit() and not names[-1].isdigit() and not is_about_the_row(names[0])
    return len(names) > 2 or two_names


def _capacities(table: Table, headed: Headed) -> Parts:
    told = [f"{table.label} is {LAYOUTS['capacities']}."]
    word = side_word(headed.header[0]) or side_word(table.label)
    if any(map(is_capacity, headed.header[1:])) and (columns := headed.name_columns([])):
        names = [name_in(text) for text in headed.column(columns[0])]
        found, warnings = headed.the_rest({columns[0]}, names)
        if found:
            # A blank would otherwise drop the agent from a side that has no other table.
            given = {name for name, _, _ in found[0].entries}
            blank = [(name, "", headed.place(at)) for at, name in enumerate(names) if name not in given]
            capacities = Capacities([*found[0].entries, *blank], side_word(headed.header[columns[0]]) or word)
            return Parts(capacities=[capacities], told=told, warnings=[*headed.title_warnings(), *warnings])
    rows = headed.table
    if _runs_across(rows):
        cells = [(name, cell(rows.rows[1], at), rows.place(1)) for at, name in enumerate(rows.rows[0])]
    else:
        cells = [(row[0], cell(row, 1), rows.place(at)) for at, row in enumerate(rows.rows)]
    cells = cells[number_in(cells[0][1]) is None :]  # a heading
    entries: list[tuple[str, object, str]] = [(name_in(name), text, place) for name, text, place in cells]
    return Parts(capacities=[Capacities(entries, word)], told=told, warnings=headed.title_warnings())
