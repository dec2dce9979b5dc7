"""The layouts that a table can have, each a class of its own."""

from tbls_core.files.tables.layouts.capacities import Places
from tbls_core.files.tables.layouts.columns import Columns
from tbls_core.files.tables.layouts.grid import Grid, GridByColumns
from tbls_core.files.tables.layouts.layout import Holds, Layout
from tbls_core.files.tables.layouts.long import Long
from tbls_core.files.tables.layouts.people import People
from tbls_core.files.tables.layouts.rows import Rows
from tbls_core.files.tables.layouts.rules import Pairs, Supervisors
from tbls_core.files.tables.layouts.skipped import Skipped
from tbls_core.files.tables.layouts.whole_lists import WholeLists

# Of two readings that nothing tells apart, the one whose layout comes first here is taken.
_OF_A_SIDE = (Places(), Long(), WholeLists(), Grid(), GridByColumns(), Rows(), Columns())

LAYOUT_OF_ROLE = {role: layout for layout in _OF_A_SIDE for role in layout.own_roles}
LAYOUTS: dict[str, Layout] = {
    layout.name: layout for layout in (*_OF_A_SIDE, People(), Supervisors(LAYOUT_OF_ROLE, Places()), Pairs(), Skipped())
}
NO_SIDE = tuple(name for name, layout in LAYOUTS.items() if layout.holds is Holds.NO_SIDE)
