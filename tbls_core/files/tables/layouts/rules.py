"""The tables that hold rules: pairs that are fixed or barred, and supervisors.

Only the other tables can show that a table is one of these, so ``guess/rule_tables.py`` recognises them.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from tbls_core.files.tables.layouts.layout import Holds, Layout
from tbls_core.files.tables.reader import Reader
from tbls_core.model.drafts.draft import DraftSupervisor, Row
from tbls_core.model.drafts.parts import Parts, Reading
from tbls_core.model.drafts.vocabulary import BLANKS


class Pairs(Layout):
    name, description, holds = "rules", "a table of fixed or barred pairs", Holds.NO_SIDE

    def build(self, reader: Reader) -> Iterator[Reading]:
        """The pairs are read as the columns of rules are in any table. Those who are fixed need not have answered."""
        for at in reader.plan.columns("fixed"):
            rows = zip(reader.agents(), reader.column(at), strict=True)
            reader.parts.fixed_people += [Row(row.name, [], row.place) for row, place in rows if row.name and place]
        yield from ()


class Supervisors(Layout):
    """Their table is laid out as a side's would be, with limits for capacities."""

    name, description, holds = "supervisors", "a table of supervisors, with their limits or lists", Holds.NO_SIDE

    def __init__(self, layout_of_role: Mapping[str, Layout], without_lists: Layout) -> None:
        self._layout_of_role, self._without_lists = layout_of_role, without_lists

    def read(self, reader: Reader) -> None:
        implied = (self._layout_of_role.get(role.kind) for role in reader.plan.roles)
        layout, parts = next(filter(None, implied), self._without_lists), reader.parts
        own = Parts(faults=parts.faults, warnings=parts.warnings)
        layout.read(replace(reader, plan=replace(reader.plan, layout=layout.name), parts=own))
        for limits in (*own.capacities, *(each for reading in own.sides for each in reading.capacities)):
            parts.rules.supervisors += [
                DraftSupervisor(name, where, text or None) for name, text, where in limits.entries
            ]
        for row in (row for reading in own.sides for row in reading.rows):
            ties = [kept for tie in row.ties or () if (kept := [name for name in tie if name.lower() not in BLANKS])]
            parts.rules.supervisors.append(DraftSupervisor(row.name, row.place, ties=ties or None))
        parts.told.append(f"{reader.table.label} is {self.description}.")
