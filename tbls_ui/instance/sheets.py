"""The card for each uploaded table: its first rows, with a menu above each column in which its role can be changed."""

from dataclasses import asdict, dataclass, replace
from functools import partial
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from tbls_core.files.mapping import pinned
from tbls_core.files.options import TableOptions
from tbls_core.files.tables.cells import Table, cell, padded
from tbls_core.files.tables.guess.headers import HEADER_SEARCH_ROWS
from tbls_core.files.tables.layouts import LAYOUT_OF_ROLE, LAYOUTS, NO_SIDE
from tbls_core.files.tables.roles import ROLES, UNUSED, VALUES, Plan, Role, keys_of
from tbls_core.files.uploads import Upload
from tbls_core.model.words import counted
from tbls_ui.deciding.questions import answer, order_words
from tbls_ui.instance.reading_form import option_menu, reading_field
from tbls_ui.shell import events
from tbls_ui.shell.desk import Work
from tbls_ui.shell.markup import literal

_ROWS_SHOWN = 3
_MAX_COLUMNS_SHOWN = 16
_AGENT_COLUMNS_SHOWN = 4  # in a wider table, of the columns that each stand for an agent and so look alike
_MAX_CELL_CHARACTERS = 80
_MAX_HEADING_CHARACTERS = 200
_MAX_EDITABLE_CELLS = 100_000
_MAX_CHOICES_OFFERED = 61  # roles "choice N" in a column's menu, which would otherwise grow with the table's width
# A column is offered as a filter if its first rows hold no more than this many different values.
_MAX_FILTER_VALUES = 12
_FILTER_ROWS = 500

_LAYOUT_LABELS = {name: layout.description for name, layout in LAYOUTS.items()}
_SIDE_LABELS = {"left": "the first side: the people to be placed", "right": "the second side: the places"}


def _role_label(role_text: str) -> str:
    role = Role.parse(role_text)
    return f"{ROLES[role.kind]} {role.detail}".strip()


@dataclass
class SheetCard:
    """One uploaded table, with the controls that say how it is read."""

    work: Work
    upload: Upload
    index: int  # of the table, among all those of the upload
    table: Table
    plan: Plan

    def show(self, expanded: bool) -> None:
        """Draw the card."""
        with st.expander(literal(f"{self.table.label}: {_LAYOUT_LABELS[self.plan.layout]}"), expanded=expanded):
            if self.plan.roles:
                self._show_columns()
            with st.container(horizontal=True, vertical_alignment="center", gap="small"):
                with st.popover("Layout", icon=":material/table:"):
                    self._show_layout_menus()
                is_editable = len(self.table.rows) * self.table.width <= _MAX_EDITABLE_CELLS
                is_editing = is_editable and st.toggle("Edit cells", key=f"editing.{self.index}")
            if is_editing:
                self._show_cell_editor()

    @property
    def _table_options(self) -> TableOptions:
        return self.upload.options.of_tables(self.upload.tops)[self.index]

    def _show_columns(self) -> None:
        keys = keys_of(self.table, self.plan.header)
        column_count = len(self.plan.roles)
        visible = self._columns_that_fit()
        if hidden := sorted(set(range(column_count)) - set(visible)):
            extra = st.selectbox(
                f"{len(hidden):,} more columns",
                hidden,
                index=None,
                format_func=lambda column: keys[column],
                key=f"another.{self.index}.{column_count}",
                placeholder="Choose one to see it",
                width=260,
            )
            if extra is not None:
                visible = [extra, *visible]
        with st.container(horizontal=True, gap=None, key=f"sheet-{self.index}"):
            for column in visible:
                with st.container(width=124, gap=None):
                    self._show_role_menu(column, keys[column])
                    st.html(self._column_html(column, keys[column]))

    def _columns_that_fit(self) -> list[int]:
        """The columns to show, from left to right. If there are too many, those that are in use are preferred."""
        roles = self.plan.roles
        columns = list(range(len(roles)))
        if len(columns) <= _MAX_COLUMNS_SHOWN:
            return columns
        later_agents = set(self.plan.columns("option", "own-list")[_AGENT_COLUMNS_SHOWN:])
        columns = [column for column in columns if column not in later_agents]
        used_first = sorted(columns, key=lambda column: roles[column].kind in UNUSED)
        return sorted(used_first[:_MAX_COLUMNS_SHOWN])

    def _column_html(self, column: int, key: str) -> str:
        texts = [cell(self.table.rows[row], column) for row in self.plan.body[:_ROWS_SHOWN]]
        cells = "".join(f"<div><bdi>{escape(text[:_MAX_CELL_CHARACTERS])}</bdi></div>" for text in texts)
        classes = "tb-column tb-unused" if self.plan.roles[column].kind in UNUSED else "tb-column"
        return f'<div class="{classes}"><b><bdi>{escape(key[:_MAX_HEADING_CHARACTERS])}</bdi></b>{cells}</div>'

    def _show_role_menu(self, column: int, key: str) -> None:
        role = self.plan.roles[column]
        # The menu has only the plain form of these three roles.
        current = role.kind if role.kind in ("name", "option", "side") else str(role)
        offered = self._roles_offered(column)
        if current not in offered:
            offered.append(current)
        on_change = partial(self._set_role, key)
        st.selectbox(
            literal(f"Role of {key}"),
            offered,
            index=offered.index(current),
            format_func=_role_label,
            label_visibility="collapsed",
            **reading_field(self.work, f"{self.index}.role.{column}", current, on_change, depends_on=offered),
        )

    def _roles_offered(self, column: int) -> list[str]:
        """Every kind of role, with each choice up to one past the last, and with a filter for each of a few values."""
        choice_count = min(self.plan.last_choice_number + 1, _MAX_CHOICES_OFFERED)
        texts = (cell(self.table.rows[row], column) for row in self.plan.body[:_FILTER_ROWS])
        values = list(dict.fromkeys(text for text in texts if text))
        details_by_kind = {
            "choice": [str(number) for number in range(1, choice_count + 1)],
            "filter": values if len(values) <= _MAX_FILTER_VALUES else [],
        }
        return [str(Role(kind, detail)) for kind in ROLES for detail in details_by_kind.get(kind, [""])]

    def _set_role(self, key: str, role: str) -> None:
        this_table = {"table": self.index}
        answer(
            self.work,
            f"Gave the column “{key}” of {self.table.label} the role “{_role_label(role)}”",
            {**this_table, "roles": {}},  # clears the old roles, to which the next change would otherwise add
            {**this_table, **asdict(self._options_to_keep(Role.parse(role)))},
            {**this_table, "roles": {key: role}},
        )

    def _options_to_keep(self, new_role: Role) -> TableOptions:
        """The present plan as options, so that other columns keep their roles, unless the new role rules those out."""
        options = pinned(self._table_options, self.table, self.plan, every_column=True)
        if self.plan.layout in NO_SIDE:  # the table holds neither side's lists nor the places
            return options
        implied = LAYOUT_OF_ROLE.get(new_role.kind)
        if implied and not self.plan.layout.startswith(implied.name):  # "grid" covers "grid-columns" too
            roles = {key: role for key, role in options.roles.items() if Role.parse(role).kind not in LAYOUT_OF_ROLE}
            if implied.name in ("grid", "long", "columns"):  # the guess can find these layouts' other columns
                roles = {key: role for key, role in roles.items() if role not in UNUSED}
            return replace(options, roles=roles, layout=None, values=None)
        if len(self.plan.columns(*LAYOUT_OF_ROLE)) < 2:  # the table may be losing its only column of preferences
            return replace(options, layout=None)
        return options

    def _show_layout_menus(self) -> None:
        work, plan = self.work, self.plan
        this_table = {"table": self.index}
        guess_again: dict[str, Any] = {**this_table, "roles": {}, "values": None}
        option_menu(work, f"{self.table.label} is", "layout", plan.layout, _LAYOUT_LABELS, guess_again, width=420)
        if plan.words:  # the cells have words, such as yes and no, in place of ranks or scores
            order_words(work, plan.words, self.upload.options.scale, f"{self.index}.scale")
        elif plan.columns("option", "value"):
            option_menu(work, "Its numbers are", "values", plan.values, VALUES, this_table)
        if plan.layout not in (*NO_SIDE, "capacities") and not plan.columns("side"):
            option_menu(work, "Its lists belong to", "side", plan.side, _SIDE_LABELS, this_table)
        # The option counts the rows that are not empty from 1, but the labels have the numbers that the user sees.
        header_labels = {0: "none"}
        for position, number in enumerate(self.table.numbers[:HEADER_SEARCH_ROWS], 1):
            header_labels[position] = f"row {number}"
        header = 0 if plan.header is None else plan.header + 1
        option_menu(work, "Its header is", "header", header, header_labels, guess_again)

    def _show_cell_editor(self) -> None:
        table = self.table
        cells = pd.DataFrame(
            [padded(row, table.width) for row in table.rows],
            index=table.numbers,
            columns=[str(number) for number in range(1, table.width + 1)],
        )
        field = reading_field(
            self.work, f"{self.index}.cells", None, self._edit_cells, depends_on=self._table_options.edits
        )
        st.data_editor(cells.rename_axis("Row"), height=280, disabled=["_index"], **field)
        st.caption(
            "Your file is not changed. Empty a whole row to leave it out. "
            "For a very large table, only the first rows are shown."
        )

    def _edit_cells(self, editor_state: dict[str, Any]) -> None:
        """Add the editor's changes to the table's options, each as [row number, column from 1, old text, new text]."""
        table = self.table
        edits = []
        for row, changes in events.edited_rows(editor_state).items():
            for column, new_text in changes.items():
                old_text = cell(table.rows[row], int(column) - 1)
                edits.append([table.numbers[row], int(column), old_text, new_text or ""])
        if edits:
            description = f"Edited {counted(len(edits), 'cell')} of {table.label}"
            answer(self.work, description, {"table": self.index, "edits": [*self._table_options.edits, *edits]})
