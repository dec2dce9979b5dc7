"""Writing Excel workbooks, and reading back an instance from a workbook that we wrote, with no guessing."""

import io
import re
from collections.abc import Iterable, Iterator
from typing import Any

from tbls_core.files.tables.cells import Table, cell
from tbls_core.model.drafts.draft import DraftRules, DraftSupervisor, Row, check_version
from tbls_core.model.drafts.parts import Capacities, Parts, Reading
from tbls_core.model.drafts.values import Valued, as_ties, number_in
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.rules import GENERAL_VERSION, UNDER_MINIMUM

_EXCEL_ROWS = 1_048_576  # the most that a sheet holds
_COLUMN_WIDTH = 22  # in characters, which is enough for most names
_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_NON_CHARACTERS = re.compile("[\ud800-\udfff\ufffe\uffff]")

# A workbook of ours has these sheets in this order, then any of the optional ones, and this key on the sheet About.
_SHEETS = ["Left", "Right", "Capacities", "About"]
_LEFT_CAPACITIES_SHEET = "Left capacities"
_RULES_SHEET = "Rules"
_VERSION_KEY = "TBLS format version"

_KINDS_OF_RULE = (
    "fixed, barred, minimum, under minimum (report, fill or close), even sizes, gave no choices, limit, supervises, "
    "ranks (a number)"
)

_CellValue = str | int | None


def workbook_bytes(sheets: dict[str, Iterable[Iterable[_CellValue]]]) -> bytes:
    """An .xlsx file with these rows on each named sheet. Text stays text, so a name like =A1 or 007 is unchanged."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    book, bold = Workbook(write_only=True), Font(bold=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for column in "ABCDE":
            sheet.column_dimensions[column].width = _COLUMN_WIDTH
        for index, row in enumerate(rows):
            cells = [WriteOnlyCell(sheet, _storable(value)) for value in row]
            for new_cell in cells:
                if isinstance(new_cell.value, str):
                    new_cell.data_type = "s"  # a string, and never a formula
                if index == 0:
                    new_cell.font = bold
            sheet.append(cells)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _storable(value: _CellValue) -> _CellValue:
    """Replace what XML cannot hold: a control character with a space, and a non-character with U+FFFD."""
    if not isinstance(value, str) or value.isprintable():
        return value
    return _NON_CHARACTERS.sub("\ufffd", _CONTROL_CHARACTERS.sub(" ", value))


def fits_a_workbook(instance: Instance) -> bool:
    """Whether a sheet has enough rows for the instance's lists."""
    return instance.lists.pair_count + len(instance.names) < _EXCEL_ROWS


def write_workbook(instance: Instance) -> bytes:
    """The instance as an .xlsx file. Raises ``InputError`` if it does not fit.

    Each side is a long table, because that layout can hold any name and any tie.
    """
    if not fits_a_workbook(instance):
        raise InputError(f"An Excel sheet holds {_EXCEL_ROWS:,} rows, too few for this instance. Use JSON.")
    left_count = len(instance.left)
    left, right = instance.sides
    capacities = zip(instance.right, instance.lists.capacity[left_count:].tolist(), strict=True)
    labels = {"title": instance.title, "description": instance.description, "left": left.many, "right": right.many}
    sheets: dict[str, Iterable[Iterable[_CellValue]]] = {
        "Left": _list_rows(instance, range(left_count), left.one, right.one),
        "Right": _list_rows(instance, range(left_count, len(instance.names)), right.one, left.one),
        "Capacities": [(right.one, "capacity"), *capacities],
        "About": [(_VERSION_KEY, instance.version), *labels.items()],
    }
    if instance.has_left_capacities:
        sheets[_LEFT_CAPACITIES_SHEET] = [(left.one, "capacity"), *instance.left_capacities.items()]
    if instance.rules:
        sheets[_RULES_SHEET] = _rule_rows(instance.rules_by_name())
    return workbook_bytes(sheets)


def _list_rows(instance: Instance, agents: range, own_word: str, other_word: str) -> Iterator[list[_CellValue]]:
    """A header, and a row for each entry of these agents' lists. An agent with an empty list has only its name."""
    yield [own_word, other_word, "rank"]
    for agent in agents:
        ties = instance.ties(agent)
        if not ties:
            yield [instance.names[agent]]
        for rank, tie in enumerate(ties, 1):
            for name in tie:
                yield [instance.names[agent], name, rank]


def _rule_rows(rules: dict[str, Any]) -> Iterator[list[_CellValue]]:
    yield ["rule", "of", "is", "rank"]
    for kind in ("fixed", "barred"):
        for student, place in rules.get(kind, ()):
            yield [kind, student, place]
    for place, minimum in rules.get("minimums", {}).items():
        yield ["minimum", place, minimum]
    if "under_minimum" in rules:
        yield ["under minimum", rules["under_minimum"]]
    if rules.get("even_sizes"):
        yield ["even sizes"]
    for student in rules.get("gave_no_choices", ()):
        yield ["gave no choices", student]
    for name, supervisor in rules.get("supervisors", {}).items():
        yield ["limit", name, supervisor["capacity"]]
        for place in supervisor["places"]:
            yield ["supervises", name, place]
        for rank, entry in enumerate(supervisor.get("preferences", ()), 1):
            tie = entry if isinstance(entry, list) else [entry]
            for student in tie:
                yield ["ranks", name, student, rank]


def read_own_workbook(tables: list[Table]) -> Parts | None:
    """Read the sheets of a workbook from ``write_workbook``. Returns ``None`` for any other workbook.

    Raises ``InstanceError`` if a later release wrote it. Faults in single rows are left in the result.
    """
    titles = [table.label.removeprefix("Sheet ") for table in tables]
    optional_titles = set(titles[len(_SHEETS) :])
    if titles[: len(_SHEETS)] != _SHEETS or not optional_titles <= {_LEFT_CAPACITIES_SHEET, _RULES_SHEET}:
        return None
    sheets = dict(zip(titles, tables, strict=True))
    about = {row[0]: cell(row, 1) for row in sheets["About"].rows}
    if _VERSION_KEY not in about:
        return None
    check_version(about[_VERSION_KEY], GENERAL_VERSION)
    parts = Parts(
        sides=[_read_lists(sheets["Left"], "left"), _read_lists(sheets["Right"], "right")],
        capacities=[_read_capacities(sheets["Capacities"])],
        plurals=(about.get("left", "men"), about.get("right", "women")),
        title=about.get("title", ""),
        description=about.get("description", ""),
    )
    if _LEFT_CAPACITIES_SHEET in sheets:
        parts.left_capacities.append(_read_capacities(sheets[_LEFT_CAPACITIES_SHEET]))
    if _RULES_SHEET in sheets:
        parts.rules = _read_rules(sheets[_RULES_SHEET], parts.faults)
    return parts


def _read_lists(table: Table, side: str) -> Reading:
    reading = Reading([], side=side)
    lists: dict[str, Valued] = {}
    first_rows: dict[str, int] = {}
    for index, row in enumerate(table.rows[1:], 1):
        owner = row[0]
        if owner not in lists:
            lists[owner], first_rows[owner] = [], index
        if (rank := number_in(cell(row, 2))) is not None:
            lists[owner].append((rank, row[1]))
        elif len(row) > 1:
            reading.faults.append(f"{table.place(index)}: the rank must be a number.")
    reading.rows = [
        Row(owner, as_ties(ranks, "ranks"), table.place(first_rows[owner])) for owner, ranks in lists.items()
    ]
    return reading


def _read_capacities(table: Table) -> Capacities:
    return Capacities([(row[0], cell(row, 1), table.place(index)) for index, row in enumerate(table.rows[1:], 1)])


def _read_rules(table: Table, faults: list[str]) -> DraftRules:
    rules = DraftRules(minimums_are_sure=True)
    supervisors_lists: dict[str, Valued] = {}
    for index, row in enumerate(table.rows[1:], 1):
        kind, name, value, where = row[0], cell(row, 1), cell(row, 2), table.place(index)
        if kind == "fixed":
            rules.fixed.append((name, value, where))
        elif kind == "barred":
            rules.barred.append((name, value, where))
        elif kind == "minimum":
            rules.minimums.append((name, value, where))
        elif kind == "under minimum" and name in UNDER_MINIMUM:
            rules.under_minimum = name
        elif kind == "even sizes":
            rules.even_sizes = True
        elif kind == "gave no choices":
            rules.gave_no_choices.append((name, where))
        elif kind == "limit":
            rules.supervisors.append(DraftSupervisor(name, where, value or None))
        elif kind == "supervises":
            rules.supervised.append((value, name, where))
        elif kind == "ranks" and (rank := number_in(cell(row, 3))) is not None:
            supervisors_lists.setdefault(name, []).append((rank, value))
        else:
            faults.append(f"{where}: this is not a rule. A rule is one of: {_KINDS_OF_RULE}.")
    for name, ranks in supervisors_lists.items():
        rules.supervisors.append(DraftSupervisor(name, table.label, ties=as_ties(ranks, "ranks")))
    return rules
