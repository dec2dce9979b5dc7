"""The layout ``long``: a row for each choice, with who makes it, what is chosen, and a rank, a score or a word.

This module reads such a table. ``long_guess.py`` recognises one.
"""

from collections.abc import Iterator

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.layouts.layout import Block, Clues, Layout
from tbls_core.files.tables.layouts.long_guess import long_blocks
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.syntax import name_in
from tbls_core.files.tables.words import NOT_MARKED
from tbls_core.model.drafts.draft import Row, folded
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.drafts.values import Valued
from tbls_core.model.drafts.vocabulary import BLANKS
from tbls_core.model.errors import shown


class Long(Layout):
    name = "long"
    description = "a row for each choice that an agent makes"
    own_roles = ("chosen", "value", "their-value")
    precedence = 2
    has_a_row_for_each_pair = True

    def blocks_from_headings(self, clues: Clues) -> Iterator[Block]:
        if clues.header_spans_the_rows:
            yield from long_blocks(clues, is_told=False)

    def blocks_from_cells(self, clues: Clues) -> Iterator[Block]:
        if clues.sheet.header is None:
            yield from long_blocks(clues, is_told=False)

    def blocks_when_told(self, clues: Clues) -> Iterator[Block]:
        return long_blocks(clues, is_told=True)

    def lists(self, reader: Reader) -> list[Row]:
        owners = _with_one_spelling(reader.names)
        return _gather_lists(reader, owners, _chosen_names(reader), reader.plan.first_column("value"))

    def build(self, reader: Reader) -> Iterator[Reading]:
        plan = reader.plan
        owners, chosen = _with_one_spelling(reader.names), _chosen_names(reader)
        reading = reader.reading(_gather_lists(reader, owners, chosen, plan.first_column("value")))
        if plan.columns("carry", "supervisor", "minimum", "merit", "merit-score"):
            _copy_details_from_first_rows(reader, owners, reading.rows)
        if (column := plan.first_column("capacity")) is not None:
            # The capacity is the owner's if it is the same in all of an owner's rows. Otherwise it is the choice's.
            is_the_owners = len(set(zip(owners, reader.column(column), strict=True))) == len(reading.rows)
            reading.capacities = reader.capacities(owners if is_the_owners else chosen)
        yield reading
        if (column := plan.first_column("their-value")) is not None:
            other_side = _gather_lists(reader, _with_one_spelling(chosen), owners, column)
            yield reader.reading(other_side, of_other_side=True)
        for column in plan.columns("conflict"):
            _bar_the_marked_pairs(reader, owners, chosen, column)


def _chosen_names(reader: Reader) -> list[str]:
    return list(map(name_in, reader.column(reader.plan.columns("chosen")[0])))


def _with_one_spelling(names: list[str]) -> list[str]:
    """The names, with those that differ only in case or spacing all spelt as the first of them is."""
    first_spellings: dict[str, str] = {}
    respelled = {name: first_spellings.setdefault(folded(name), name) for name in dict.fromkeys(names)}
    return [respelled[name] for name in names]


def _gather_lists(reader: Reader, owners: list[str], options: list[str], value_column: int | None) -> list[Row]:
    """An agent for each owner, with a list made from that owner's rows. With no values, the rows run best first."""
    list_by_owner: dict[str, Valued] = {}
    agents = []
    for row, (owner, option, cells) in enumerate(zip(owners, options, reader.cells, strict=True)):
        if owner not in list_by_owner:
            list_by_owner[owner] = []
            agents.append(Row(owner, [], reader.where(row)))
        if value_column is not None:
            value = reader.value(cell(cells, value_column), row, value_column)
        else:
            value = row + 1 if option else None
        if value is not None and option:
            list_by_owner[owner].append((value, option))
        elif value is not None:
            reader.parts.faults.append(f"{reader.where(row)}: there is a number but no choice. Name the choice.")
        elif option.lower() not in BLANKS and not reader.plan.words:
            reader.parts.warnings.append(
                f"{reader.where(row)}: {owner} gives {option} no number, so the pair was left out."
            )
    lists = list(list_by_owner.values())
    listed_options = dict.fromkeys(option for valued in lists for _, option in valued)
    reader.set_lists(agents, lists, list(listed_options))
    return agents


def _copy_details_from_first_rows(reader: Reader, owners: list[str], agents: list[Row]) -> None:
    """Give each agent the merit and the carried columns of its first row."""
    first_rows: dict[str, Row] = {}
    for owner, row in zip(owners, reader.agents(), strict=True):
        first_rows.setdefault(owner, row)
    for agent in agents:
        agent.merit = first_rows[agent.name].merit
        agent.carried = first_rows[agent.name].carried


def _bar_the_marked_pairs(reader: Reader, owners: list[str], chosen: list[str], column: int) -> None:
    no_mark = BLANKS | NOT_MARKED
    marked_rows = [row for row, text in enumerate(reader.column(column)) if text.lower() not in no_mark]
    students, places = (owners, chosen) if reader.plan.side == "left" else (chosen, owners)
    for row in marked_rows:
        if chosen[row]:
            reader.parts.rules.conflicts.append((students[row], places[row], reader.where(row)))
    if marked_rows:
        heading = shown(reader.keys[column])
        reader.parts.warnings.append(f"{reader.table.label}: each pair with a mark under {heading} was barred.")
