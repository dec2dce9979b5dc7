"""The layout ``skip``: a table that is not read."""

from tbls_core.files.tables.layouts.layout import Holds, Layout
from tbls_core.files.tables.reader import Reader


class Skipped(Layout):
    name = "skip"
    description = "a table to skip"
    holds = Holds.NO_SIDE

    def read(self, reader: Reader) -> None:
        if not reader.plan.notes:  # a note on the plan already says why
            reader.parts.told.append(f"{reader.table.label} was skipped.")
