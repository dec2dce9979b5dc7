"""Layouts whose cells name the choices: a row each, a column each, or the whole list in one cell."""

import json
import re
from collections.abc import Iterator
from itertools import groupby

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.columns import Headed, is_about_the_row, is_capacity, name_in
from tbls_core.model.drafts.draft import Row, folded, tidy
from tbls_core.model.drafts.parts import LAYOUTS, Capacities, Reading
from tbls_core.model.drafts.vocabulary import ASIDE, BLANKS, CHOICE, RANK, choice_number, mentions, side_word
from tbls_core.model.errors import shown

_TIE_MARK = re.compile(r"\s*;\s*|\s+=\s+")
_SEPARATORS = (";", "\n", ">", "|", ",")


def tie_in(text: str) -> list[str]:
    """Names that share a choice's cell, divided by a semicolon or an equals sign, are tied."""
    if ";" not in text and "=" not in text:
        return [name_in(text)]
    return [name_in(name) for name in _TIE_MARK.split(text) if name]


def choice_columns(header: list[str]) -> dict[int, int]:
    """For each column headed like "Choice 2" or "2nd preference", that number."""
    return {at: number for at, heading in enumerate(header) if (number := choice_number(heading)) is not None}


def headed_rows(headed: Headed) -> Iterator[Reading]:
    numbers = choice_columns(headed.header)
    # Cells that run on past the last heading are further choices.
    last = max(numbers, default=len(headed.header))
    if not any(headed.header[last + 1 :]):
        numbers |= {at: max(numbers.values()) + at for at in range(last + 1, len(headed.header))}
    groups = [list(group) for _, group in groupby(sorted(numbers, key=numbers.__getitem__), key=numbers.__getitem__)]
    rows = []
    for at, row in enumerate(headed.body):
        reached = (group for group in groups if group[0] < len(row))
        ties = ([name for column in group if cell(row, column) for name in tie_in(row[column])] for group in reached)
        rows.append(Row("", [tie for tie in ties if tie], headed.place(at)))
    other = next(filter(None, (side_word(headed.header[at]) for at in numbers)), None)
    yield from headed.by_row(Reading(rows, layout="rows", other_word=other), set(numbers))


def plain_rows(table: Table) -> Iterator[Reading]:
    """Rows of a name and then choices, with no header or one whose words we do not know."""
    start = next((at for at, row in enumerate(table.rows) if len(row) > 1), 0)
    top, below = table.rows[start], {text for row in table.rows[start + 1 :] for text in row[1:]}
    numbered = [re.sub(r"\D", "", text) for text in top[1:]] == [str(at) for at in range(1, len(top))]
    is_header = not top[0] or is_about_the_row(top[0]) or below.isdisjoint(top[1:])
    if is_header and len(table.rows) > start + 1:
        headed = Headed.at(table, start, None)
        used = {at for at, heading in enumerate(headed.header) if at and not is_about_the_row(heading)}
        rows = [
            Row("", [tie_in(row[column]) for column in sorted(used) if cell(row, column)], headed.place(at))
            for at, row in enumerate(headed.body)
        ]
        evident = is_about_the_row(top[0]) or (numbered and len(top) > 2)
        doubt = (
            []
            if evident or not top[0]
            else [f"{table.place(start)} was taken to be a header: {shown(', '.join(top))}."]
        )
        for reading in headed.by_row(Reading(rows, layout="rows", warnings=doubt), used):
            yield _judged(reading, bonus=evident)
    if top[0] and not is_about_the_row(top[0]):
        rows = [
            Row(name_in(row[0]), [tie_in(t) for t in row[1:] if t], table.place(at))
            for at, row in enumerate(table.rows)
        ]
        yield _judged(Reading(rows, f"{table.label} is {LAYOUTS['rows']}, and no header.", "rows"))


def plain_columns(table: Table) -> Iterator[Reading]:
    widest = max(map(len, table.rows))
    headed = Headed.at(table, next(at for at, row in enumerate(table.rows) if len(row) == widest), None)
    labels = headed.column(0)
    counting = [number for number in (choice_number(text) or text for text in labels) if not is_capacity(str(number))]
    numbers = [[str(at + base) for at in range(len(counting))] for base in (0, 1)]
    heading = headed.header[0]
    indexed = list(map(str, counting)) in numbers and (not heading or mentions(heading, CHOICE | RANK))
    capacity_row = next((at for at, text in enumerate(labels) if indexed and is_capacity(text)), None)
    rows, capacities = [], Capacities([])
    for at in range(indexed, widest):
        name, texts = name_in(headed.header[at]), headed.column(at)
        place = f"{table.label}, column {at + 1}"
        if capacity_row is not None:
            capacities.entries.append((name, texts.pop(capacity_row), place))
        if name or any(texts):
            rows.append(Row(name, [tie_in(text) for text in texts if text], place))
    reading = Reading(rows, f"{table.label} is {LAYOUTS['columns']}.", "columns", warnings=headed.title_warnings())
    reading.capacities = [capacities] if capacities.entries else []
    if rows:
        yield _judged(reading, bonus=indexed and bool(heading), penalty=not indexed and is_about_the_row(heading))


def _judged(reading: Reading, bonus: bool = False, penalty: bool = False) -> Reading:
    """A wrong way round shows as repeats, nameless agents, and agents who seem to list their own side."""
    lists = ([name for tie in row.ties or () for name in tie if name.lower() not in BLANKS] for row in reading.rows)
    flaws = (
        any(len(set(names)) < len(names) for names in lists),
        len(reading.owners - BLANKS) < len([row for row in reading.rows if folded(row.name) != "na"]),
        any(not name.isdigit() for name in reading.owners & reading.named),
    )
    reading.flawed, reading.merit = any(flaws), bonus - penalty - sum(flaws)
    return reading


def list_columns(headed: Headed, insist: bool) -> list[int]:
    """The columns whose cells hold whole lists, or that are headed as if they did."""

    def holds_lists(at: int) -> bool:
        texts, heading = headed.filled(at), headed.header[at]
        marked = sum(text.endswith(";") or (text[0] == "[" and text[-1] == "]") for text in texts)
        if 2 * marked > len(texts):
            return True
        if choice_number(heading) is not None or mentions(heading, ASIDE):
            return False
        divided = any(separator in text for text in texts for separator in (_SEPARATORS if insist else ";>|"))
        titled = mentions(heading, CHOICE | RANK) and not headed.is_numeric(at)
        return titled or (divided and at > 0 and (insist or len(headed.header) == 2))

    found = [at for at in range(len(headed.header)) if holds_lists(at)]
    return found or ([len(headed.header) - 1] if insist else [])


def one_cell(headed: Headed, at: int) -> Iterator[Reading]:
    texts = headed.column(at)
    separator = next((mark for mark in _SEPARATORS if any(mark in text for text in texts)), ";")
    rows = [Row("", list_in(text, separator), headed.place(row)) for row, text in enumerate(texts)]
    told = f" The lists are in {shown(headed.header[at])}, best first."
    yield from headed.by_row(Reading(rows, told, "list", other_word=side_word(headed.header[at])), {at})


def list_in(text: str, separator: str) -> list[list[str]]:
    """The names in order. Outer brackets only enclose the list; inner ones hold a tie.

    >>> list_in("A;B (old);", ";"), list_in("[A, (B, 'C')]", ","), list_in('["A, B", ["C", 1]]', ",")
    ([['A'], ['B (old)']], [['A'], ['B', 'C']], [['A, B'], ['C', '1']])
    """
    if text[:1] == "[" and text[-1] == "]":
        try:
            return [[tidy(str(name)) for name in (tie if isinstance(tie, list) else [tie])] for tie in json.loads(text)]
        except (ValueError, RecursionError):
            text = text[1:-1]
    ties: list[list[str]] = []
    tied = False
    for item in filter(None, map(str.strip, text.split(separator))):
        if not tied:
            ties.append([])
        depth = sum(map(item.count, "([")) - sum(map(item.count, ")]"))
        if not tied and depth > 0 and item[0] in "([":
            item, tied = item[1:].strip(), True
        elif tied and depth < 0 and item[-1] in ")]":
            item, tied = item[:-1].strip(), False
        quoted = len(item) > 1 and item[0] == item[-1] and item[0] in "'\""
        ties[-1] += [item[1:-1].strip()] if quoted else tie_in(item)
    return ties
