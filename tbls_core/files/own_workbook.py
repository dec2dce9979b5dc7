"""Writing workbooks, and reading to the letter an instance that we wrote as one."""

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
from tbls_core.model.words import SIDES

_EXCEL_ROWS = 1_048_576
_MARK = "TBLS format version"
_LEFT_CAPACITIES = "Left capacities"
_RULES = "fixed, barred, minimum, under minimum with its choice, limit, supervises, or ranks with a number"
_CONTROLS, _NON_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]"), re.compile("[\ud800-\udfff\ufffe\uffff]")


def workbook_bytes(sheets: dict[str, Iterable[Iterable[str | int | None]]]) -> bytes:
    """Text is stored as text, so a name like =A1 or 007 stays what it is."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    book, bold = Workbook(write_only=True), Font(bold=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for column in "ABCDE":
            sheet.column_dimensions[column].width = 22
        for number, row in enumerate(rows):
            cells = [WriteOnlyCell(sheet, _storable(value)) for value in row]
            for written in cells:
                if isinstance(written.value, str):
                    written.data_type = "s"
                if number == 0:
                    written.font = bold
            sheet.append(cells)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _storable(value: str | int | None) -> str | int | None:
    """XML cannot hold some characters at all. A control character becomes a space, and a non-character U+FFFD."""
    if not isinstance(value, str) or value.isprintable():
        return value
    return _NON_CHARACTERS.sub("\ufffd", _CONTROLS.sub(" ", value))


def fits_a_workbook(instance: Instance) -> bool:
    return instance.lists.pair_count + len(instance.names) < _EXCEL_ROWS


def write_workbook(instance: Instance) -> bytes:
    """A long table for each side, which can hold any name and any tie, then the capacities and the labels."""
    split, (left, right) = len(instance.left), instance.sides
    if not fits_a_workbook(instance):
        raise InputError(f"An Excel sheet holds {_EXCEL_ROWS:,} rows, too few for this instance. Use JSON.")

    def rows(agents: range, own: str, other: str) -> Iterator[list[str | int | None]]:
        yield [own, other, "rank"]
        for agent in agents:
            ranked = [(name, rank) for rank, tie in enumerate(instance.ties(agent), 1) for name in tie]
            for name, rank in ranked:
                yield [instance.names[agent], name, rank]
            if not ranked:
                yield [instance.names[agent]]

    capacities = zip(instance.right, instance.lists.capacity[split:].tolist(), strict=True)
    wanted = instance.left_capacities.items()
    labels = {"title": instance.title, "description": instance.description, "left": left.many, "right": right.many}
    return workbook_bytes(
        {
            "Left": rows(range(split), left.one, right.one),
            "Right": rows(range(split, len(instance.names)), right.one, left.one),
            "Capacities": [(right.one, "capacity"), *capacities],
            "About": [(_MARK, instance.version), *labels.items()],
            **({_LEFT_CAPACITIES: [(left.one, "capacity"), *wanted]} if instance.has_left_capacities else {}),
            **({"Rules": _rule_rows(instance.rules_by_name())} if instance.rules else {}),
        }
    )


def _rule_rows(rules: dict[str, Any]) -> Iterator[list[str | int | None]]:
    yield ["rule", "of", "is", "rank"]
    yield from ([kind, *pair] for kind in ("fixed", "barred") for pair in rules.get(kind, ()))
    yield from (["minimum", *each] for each in rules.get("minimums", {}).items())
    if "under_minimum" in rules:
        yield ["under minimum", rules["under_minimum"]]
    for name, about in rules.get("supervisors", {}).items():
        yield ["limit", name, about["capacity"]]
        yield from (["supervises", name, place] for place in about["places"])
        for rank, tie in enumerate(about.get("preferences", ()), 1):
            yield from (["ranks", name, student, rank] for student in (tie if isinstance(tie, list) else [tie]))


def _our_rules(table: Table, faults: list[str]) -> DraftRules:
    rules = DraftRules(minimums_are_sure=True)
    ranked: dict[str, Valued] = {}
    for at, row in enumerate(table.rows[1:], 1):
        kind, name, value, where = row[0], cell(row, 1), cell(row, 2), table.place(at)
        if kind in ("fixed", "barred", "minimum"):
            getattr(rules, "minimums" if kind == "minimum" else kind).append((name, value, where))
        elif kind == "under minimum" and name in UNDER_MINIMUM:
            rules.under_minimum = name
        elif kind == "limit":
            rules.supervisors.append(DraftSupervisor(name, where, value or None))
        elif kind == "supervises":
            rules.supervised.append((value, name, where))
        elif kind == "ranks" and (rank := number_in(cell(row, 3))) is not None:
            ranked.setdefault(name, []).append((rank, value))
        else:
            faults.append(f"{where}: a rule is {_RULES}.")
    rules.supervisors += [
        DraftSupervisor(name, table.label, ties=as_ties(own, "ranks")) for name, own in ranked.items()
    ]
    return rules


def our_parts(tables: list[Table]) -> Parts | None:
    """A workbook that we wrote is read to the letter, with nothing guessed."""
    labels = [table.label.removeprefix("Sheet ") for table in tables]
    if labels[:4] != ["Left", "Right", "Capacities", "About"] or not {*labels[4:]} <= {_LEFT_CAPACITIES, "Rules"}:
        return None
    about = {row[0]: cell(row, 1) for row in tables[3].rows}
    if _MARK not in about:
        return None
    check_version(about[_MARK], GENERAL_VERSION)
    faults: list[str] = []
    optional = dict(zip(labels[4:], tables[4:], strict=True))
    return Parts(
        sides=[_our_lists(table, side) for table, side in zip(tables, SIDES, strict=False)],
        capacities=[_our_capacities(tables[2])],
        left_capacities=[_our_capacities(optional[_LEFT_CAPACITIES])] if _LEFT_CAPACITIES in optional else [],
        rules=_our_rules(optional["Rules"], faults) if "Rules" in optional else DraftRules(),
        faults=faults,
        plurals=(about.get("left", "men"), about.get("right", "women")),
        title=about.get("title", ""),
        description=about.get("description", ""),
    )


def _our_capacities(table: Table) -> Capacities:
    return Capacities([(row[0], cell(row, 1), table.place(at)) for at, row in enumerate(table.rows[1:], 1)])


def _our_lists(table: Table, side: str) -> Reading:
    reading = Reading([], side=side)
    lists: dict[str, tuple[str, Valued]] = {}
    for at, row in enumerate(table.rows[1:], 1):
        _, valued = lists.setdefault(row[0], (table.place(at), []))
        if (rank := number_in(cell(row, 2))) is not None:
            valued.append((rank, row[1]))
        elif len(row) > 1:
            reading.faults.append(f"{table.place(at)}: the rank must be a number.")
    reading.rows = [Row(name, as_ties(valued, "ranks"), place) for name, (place, valued) in lists.items()]
    return reading
