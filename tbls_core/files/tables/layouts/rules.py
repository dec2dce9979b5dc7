"""The layouts ``rules`` and ``supervisors``: a table of fixed or barred pairs, and a table of supervisors.

Such a table can be recognised only by comparing it with the other tables. ``guess/rule_tables.py`` does so.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from tbls_core.files.tables.layouts.layout import Holds, Layout
from tbls_core.files.tables.reader import Reader
from tbls_core.model.drafts.draft import DraftSupervisor, Row
from tbls_core.model.drafts.parts import Parts, Reading
from tbls_core.model.drafts.vocabulary import BLANKS


class Pairs(Layout):
    name = "rules"
    description = "a table of fixed or barred pairs"
    holds = Holds.NO_SIDE

    def build(self, reader: Reader) -> Iterator[Reading]:
        """Add the people who are fixed, since they need not have answered. ``Layout.read`` then reads the pairs."""
        for column in reader.plan.columns("fixed"):
            for person, fixed_to in zip(reader.agents(), reader.column(column), strict=True):
                if person.name and fixed_to:
                    reader.parts.fixed_people.append(Row(person.name, [], person.place))
        yield from ()


class Supervisors(Layout):
    """The table is laid out as a side's would be, with limits in place of capacities. Another layout reads it."""

    name = "supervisors"
    description = "a table of supervisors, with their limits or lists"
    holds = Holds.NO_SIDE

    def __init__(self, layout_of_role: Mapping[str, Layout], layout_without_lists: Layout) -> None:
        self._layout_of_role = layout_of_role
        self._layout_without_lists = layout_without_lists

    def read(self, reader: Reader) -> None:
        as_a_side = self._read_as_a_side(reader)
        supervisors = reader.parts.rules.supervisors
        limits_beside_lists = [table for reading in as_a_side.sides for table in reading.capacities]
        for table in (*as_a_side.capacities, *limits_beside_lists):
            supervisors += [DraftSupervisor(name, where, limit or None) for name, limit, where in table.entries]
        for reading in as_a_side.sides:
            supervisors += [
                DraftSupervisor(row.name, row.place, ties=_ties_without_blanks(row)) for row in reading.rows
            ]
        reader.parts.told.append(f"{reader.table.label} is {self.description}.")

    def _read_as_a_side(self, reader: Reader) -> Parts:
        """Read the table in the layout that its roles imply. Faults and warnings go into ``reader.parts``."""
        implied = (self._layout_of_role.get(role.kind) for role in reader.plan.roles)
        layout = next(filter(None, implied), self._layout_without_lists)
        parts = Parts(faults=reader.parts.faults, warnings=reader.parts.warnings)
        layout.read(replace(reader, plan=replace(reader.plan, layout=layout.name), parts=parts))
        return parts


def _ties_without_blanks(row: Row) -> list[list[str]] | None:
    """The row's list without NA and its like, or ``None`` if nothing is left."""
    ties = ([name for name in tie if name.lower() not in BLANKS] for tie in row.ties or ())
    return [tie for tie in ties if tie] or None
