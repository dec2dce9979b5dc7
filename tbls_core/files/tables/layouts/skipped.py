"""A table that is not read."""

from tbls_core.files.tables.layouts.layout import Holds, Layout
from tbls_core.files.tables.reader import Reader


class Skipped(Layout):
    name, description, holds = "skip", "nothing, to be passed over", Holds.NO_SIDE

    def read(self, reader: Reader) -> None:
        if not reader.plan.notes:
            reader.parts.told.append(f"{reader.table.label} was passed over.")
