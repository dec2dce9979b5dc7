"""Each uploaded table's first rows, with the role of each column above it, to be changed in place."""

from dataclasses import asdict, dataclass
from functools import partial
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from tbls_core.files.mapping import pinned
from tbls_core.files.options import TableOptions
from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.layouts import LAYOUT_OF_ROLE, LAYOUTS, NO_SIDE
from tbls_core.files.tables.roles import ROLES, UNUSED, VALUES, Plan, Role, keys_of
from tbls_core.files.uploads import Upload
from tbls_core.model.words import counted
from tbls_ui.deciding.questions import answer, order_words
from tbls_ui.instance.reading_form import pick, reading_field
from tbls_ui.shell import events
from tbls_ui.shell.desk import Work
from tbls_ui.shell.markup import literal

_ROWS, _COLUMNS, _ALIKE = 3, 16, 4  # on show; of a run of options, or of lists downwards, only the first few
_MOST_EDITED = 100_000  # cells
_MOST_VALUES = 12  # that a filter is offered for
_DESCRIPTIONS = {name: layout.description for name, layout in LAYOUTS.items()}
_SIDES = {"left": "the first side: they are placed", "right": "the second side: they have the places"}


def _role_in_words(text: str) -> str:
    role = Role.parse(text)
    return f"{ROLES[role.kind]} {role.detail}".strip()


@dataclass
class SheetCard:
    work: Work
    upload: Upload
    at: int
    table: Table
    plan: Plan

    def show(self, unfolded: bool) -> None:
        with st.expander(literal(f"{self.table.label}: {LAYOUTS[self.plan.layout].description}"), expanded=unfolded):
            if self.plan.roles:
                self._columns()
            with st.container(horizontal=True, vertical_alignment="center", gap="small"):
                with st.popover("Layout", icon=":material/table:"):
                    self._layout()
                editing = len(self.table.rows) * self.table.width <= _MOST_EDITED and st.toggle(
                    "Edit cells", key=f"editing.{self.at}"
                )
            if editing:
                self._cells()

    @property
    def _own(self) -> TableOptions:
        return self.upload.options.of_tables(self.upload.tops)[self.at]

    def _columns(self) -> None:
        roles, keys = self.plan.roles, keys_of(self.table, self.plan.header)
        run = [at for at, role in enumerate(roles) if role.kind in ("option", "own-list")]
        hidden = set(run[_ALIKE:] if len(roles) > _COLUMNS else ())
        shown = [at for at in range(len(roles)) if at not in hidden]
        # Where there are too many, those that are in use come first.
        shown = sorted(sorted(shown, key=lambda at: roles[at].kind in UNUSED)[:_COLUMNS])
        if others := sorted(set(range(len(roles))) - set(shown)):
            label, key = f"{len(others):,} more columns", f"another.{self.at}.{len(roles)}"
            more = st.selectbox(
                label, others, None, keys.__getitem__, key=key, placeholder="Choose one to see it", width=260
            )
            shown = shown if more is None else [more, *shown]
        with st.container(horizontal=True, gap=None, key=f"sheet-{self.at}"):
            for at in shown:
                with st.container(width=124, gap=None):
                    self._role(at, keys[at])
                    rows = [self.table.rows[row] for row in self.plan.body[:_ROWS]]
                    cells = "".join(f"<div><bdi>{escape(cell(row, at)[:80])}</bdi></div>" for row in rows)
                    idle = " tb-unused" * (roles[at].kind in UNUSED)
                    st.html(f'<div class="tb-column{idle}"><b><bdi>{escape(keys[at][:200])}</bdi></b>{cells}</div>')

    def _role(self, at: int, heading: str) -> None:
        now = self.plan.roles[at]
        now = Role(now.kind) if now.kind in ("name", "option", "side") else now
        last = self.plan.last_choice_number
        values = list(dict.fromkeys(filter(None, (cell(self.table.rows[row], at) for row in self.plan.body[:500]))))
        details = {
            "choice": list(map(str, range(1, min(last, 60) + 2))),
            "filter": values * (len(values) <= _MOST_VALUES),
        }
        offered = [str(Role(kind, detail)) for kind in ROLES for detail in details.get(kind, [""])]
        offered = list(dict.fromkeys([*offered, str(now)]))
        st.selectbox(
            literal(f"Role of {heading}"),
            offered,
            offered.index(str(now)),
            _role_in_words,
            label_visibility="collapsed",
            **reading_field(self.work, f"{self.at}.role.{at}", str(now), partial(self._set_role, heading), offered),
        )

    def _set_role(self, heading: str, role: str) -> None:
        """The other columns keep their roles, unless they belong to a layout that this one rules out."""
        fixed = asdict(pinned(self._own, self.table, self.plan, every_column=True))
        layout = implied.name if (implied := LAYOUT_OF_ROLE.get(role.split()[0])) else None
        if self.plan.layout in NO_SIDE:
            fixed["layout"] = self.plan.layout
        elif layout and not self.plan.layout.startswith(layout):
            fixed["roles"] = {
                key: text for key, text in fixed["roles"].items() if text.split()[0] not in LAYOUT_OF_ROLE
            }
            if layout in ("grid", "long", "columns"):  # their other columns are worth guessing
                fixed["roles"] = {key: text for key, text in fixed["roles"].items() if text not in UNUSED}
            fixed |= {"layout": None, "values": None}
        elif sum(each.kind in LAYOUT_OF_ROLE for each in self.plan.roles) < 2:
            fixed["layout"] = None
        mine = {"table": self.at}
        said = f"Gave the column “{heading}” of {self.table.label} the role “{_role_in_words(role)}”"
        answer(self.work, said, {**mine, "roles": {}}, {**mine, **fixed}, {**mine, "roles": {heading: role}})

    def _layout(self) -> None:
        plan, label, mine = self.plan, self.table.label, {"table": self.at}
        afresh: dict[str, Any] = {**mine, "roles": {}, "values": None}
        pick(self.work, f"{label} is", afresh, "layout", plan.layout, _DESCRIPTIONS, width=420)
        if plan.words:
            order_words(self.work, plan.words, self.upload.options.scale, f"{self.at}.scale")
        elif plan.columns("option", "value"):
            pick(self.work, "Its numbers are", mine, "values", plan.values, VALUES)
        if plan.layout not in (*NO_SIDE, "capacities") and not plan.columns("side"):
            pick(self.work, "Its lists are those of", mine, "side", plan.side, _SIDES)
        rows = {0: "none", **{at: f"row {number}" for at, number in enumerate(self.table.numbers[:10], 1)}}
        pick(self.work, "Its header is", afresh, "header", 0 if plan.header is None else plan.header + 1, rows)

    def _cells(self) -> None:
        table = self.table

        def edited(editor: dict[str, Any]) -> None:
            edits = [
                [table.numbers[row], int(column), cell(table.rows[row], int(column) - 1), text or ""]
                for row, changes in events.edited_rows(editor).items()
                for column, text in changes.items()
            ]
            if edits:
                said = f"Edited {counted(len(edits), 'cell')} of {table.label}"
                answer(self.work, said, {"table": self.at, "edits": [*self._own.edits, *edits]})

        columns = [str(at + 1) for at in range(table.width)]
        cells = pd.DataFrame(
            [[cell(row, at) for at in range(table.width)] for row in table.rows], table.numbers, columns
        )
        editing = reading_field(self.work, f"{self.at}.cells", None, edited, self._own.edits)
        st.data_editor(cells.rename_axis("Row"), height=280, disabled=["_index"], **editing)
        st.caption(
            "Your file is not changed. Empty a whole row to leave it out. Of a very large table, only the top is here."
        )
