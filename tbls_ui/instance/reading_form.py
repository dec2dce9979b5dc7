"""The options that concern a whole upload, and the capacities."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from tbls_core.files.options import REPEATS
from tbls_core.files.tables.roles import VALUES
from tbls_core.files.text.decoding import ENCODINGS
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.model.words import capitalised
from tbls_ui.shell.markup import literal
from tbls_ui.shell.uploads import Upload

_LAST_RESORT = {"right": "The second side", "left": "The first side", "both": "Both sides"}
_MOST_TYPED = 5000  # places


def pick(
    upload: Upload, label: str, change: dict[str, Any], name: str, now: Any, choices: dict[Any, str], **more: Any
) -> None:
    """A menu for one option. The options are the truth, and each change to them makes the widgets afresh."""
    key = upload.key(change.get("table"), name)
    st.selectbox(
        literal(label),
        list(choices),
        index=list(choices).index(now) if now in choices else None,
        format_func=lambda choice: capitalised(choices[choice]),
        key=key,
        on_change=lambda: upload.change({**change, name: st.session_state[key]}),
        **{"placeholder": "Work it out", **more},
    )


def show_options(upload: Upload, has_tables: bool, unfolded: bool) -> None:
    options, choose = upload.options, partial(pick, upload)
    with st.expander("More options", expanded=unfolded):
        hint = "That side then accepts those whom it did not list, after all whom it did."
        choose(
            "Take the unlisted as a last resort",
            {},
            "last_resort",
            options.last_resort,
            _LAST_RESORT,
            help=hint,
            placeholder="Nobody",
        )
        choose("Repeated responses", {}, "repeats", options.repeats, REPEATS, placeholder="Ask about each")
        st.toggle(
            "Swap sides",
            options.swap_sides,
            help="Only the second side can have capacities.",
            key=upload.key("swap"),
            on_change=upload.change,
            args=({"swap_sides": not options.swap_sides},),
        )
        keys = upload.key("left"), upload.key("right")

        def name_sides() -> None:
            left, right = (st.session_state[key].strip() for key in keys)
            upload.change({"sides": (left or "applicants", right or "options") if left or right else None})

        labels = ("The first side are", "The second side are")
        for column, label, key, now, example in zip(
            st.columns(2), labels, keys, options.sides or ("", ""), ("students", "projects"), strict=True
        ):
            column.text_input(label, now, placeholder=example, key=key, on_change=name_sides)
        choose("Encoding", {}, "encoding", options.encoding, ENCODINGS)
        if not has_tables:
            choose("Numbers in the lists", {}, "values", options.values, VALUES)
            choices = {True: "There is one", False: "There is none"}
            choose("Capacity column, in numbered text", {}, "capacity_column", options.capacity_column, choices)


def show_capacities(upload: Upload, instance: Instance, unfolded: bool) -> None:
    side, key = instance.sides[1], upload.key("capacity")
    with st.expander("Capacities", expanded=unfolded):
        st.number_input(
            literal(f"The same for every {side.one}"),
            0,
            MAX_CAPACITY,
            upload.options.capacity,
            placeholder="Type a number",
            key=key,
            on_change=lambda: upload.change({"capacity": st.session_state[key], "capacities": {}}),
            width=240,
        )
        if len(instance.right) > _MOST_TYPED:
            return
        table_key = upload.key("capacities")

        def typed() -> None:
            rows = st.session_state[table_key]["edited_rows"]
            if given := {
                instance.right[int(at)]: int(row["Places"]) for at, row in rows.items() if row.get("Places") is not None
            }:
                upload.change({"capacities": given})

        st.data_editor(
            pd.DataFrame({"Name": instance.right, "Places": instance.lists.capacity[len(instance.left) :]}),
            column_config={"Places": st.column_config.NumberColumn(min_value=0, max_value=MAX_CAPACITY, step=1)},
            disabled=["Name"],
            hide_index=True,
            height=min(38 + 35 * len(instance.right), 250),
            key=table_key,
            on_change=typed,
        )
