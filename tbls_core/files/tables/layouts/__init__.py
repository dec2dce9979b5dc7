"""The layouts that a table can have. Each is a subclass of ``Layout``, and ``LAYOUTS`` has them all by name."""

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

# The layouts that can describe a side. If two fit a table equally well, the earlier one here is taken.
_SIDE_LAYOUTS = (Places(), Long(), WholeLists(), Grid(), GridByColumns(), Rows(), Columns())

# Each role that holds preferences, and the layout that it implies.
LAYOUT_OF_ROLE = {role: layout for layout in _SIDE_LAYOUTS for role in layout.own_roles}

_OTHER_LAYOUTS = (People(), Supervisors(LAYOUT_OF_ROLE, Places()), Pairs(), Skipped())

LAYOUTS: dict[str, Layout] = {layout.name: layout for layout in (*_SIDE_LAYOUTS, *_OTHER_LAYOUTS)}
# The names of the layouts that hold neither a side's lists nor its places.
NO_SIDE = tuple(name for name, layout in LAYOUTS.items() if layout.holds is Holds.NO_SIDE)
