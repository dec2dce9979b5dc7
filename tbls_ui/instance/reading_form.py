"""The sections "More options" and "Capacities" of the Upload tab, and the widgets that set a reading option.

No widget holds an option itself. Each calls ``answer``, which makes the change a decision that Undo can take back.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from tbls_core.files.options import REPEATS
from tbls_core.files.tables.roles import VALUES
from tbls_core.files.text.decoding import ENCODINGS
from tbls_core.files.uploads import Upload
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.model.words import capitalised, counted, some
from tbls_ui.deciding.questions import answer
from tbls_ui.shell import events
from tbls_ui.shell.desk import Work
from tbls_ui.shell.markup import literal

_LAST_RESORT_LABELS = {"right": "The second side", "left": "The first side", "both": "Both sides"}
_CAPACITY_COLUMN_LABELS = {True: "There is one", False: "There is none"}
_DEFAULT_SIDE_WORDS = ("applicants", "options")
_MAX_EDITABLE_PLACES = 5000  # a table of more capacities is too slow to edit
# The sizes of that table, in pixels.
_HEADER_HEIGHT = 38
_ROW_HEIGHT = 35
_MAX_TABLE_HEIGHT = 250


def reading_field(
    work: Work, name: str, value: object, on_change: Callable[[Any], None], depends_on: object = None
) -> Any:
    """The arguments for a widget that shows ``value``, as ``events.field`` gives them.

    The widget starts afresh when the files change, or when ``depends_on`` does.
    """
    return events.field(f"reading.{name}", value, on_change, (work.id, work.state_in_hand.files, depends_on))


def option_menu(
    work: Work,
    label: str,
    option: str,
    current: Any,
    labels: Mapping[Any, str],
    with_change: Mapping[str, Any] | None = None,
    placeholder: str = "Work it out",
    **selectbox_arguments: Any,
) -> None:
    """Draw a menu that sets one reading option. ``labels`` has the text for each of its values.

    ``with_change`` is applied along with the chosen value. For a table's option, it says which table.
    """
    other_changes = with_change or {}

    def choose(value: Any) -> None:
        answer(work, f"Set “{label}” to “{labels.get(value, 'work it out')}”", {**other_changes, option: value})

    if current not in labels:
        current = None
    st.selectbox(
        literal(label),
        list(labels),
        index=None if current is None else list(labels).index(current),
        format_func=lambda value: capitalised(labels[value]),
        placeholder=placeholder,
        **reading_field(work, f"{other_changes.get('table')}.{option}", current, choose),
        **selectbox_arguments,
    )


def show_options(work: Work, upload: Upload, expanded: bool) -> None:
    """Draw the options that apply to all the files."""
    options = upload.options
    with st.expander("More options", expanded=expanded):
        option_menu(
            work,
            "Who accepts anyone as a last resort",
            "last_resort",
            options.last_resort,
            _LAST_RESORT_LABELS,
            placeholder="Nobody",
            help="Anyone that this side did not list is added to the end of its lists.",
        )
        option_menu(work, "Repeated responses", "repeats", options.repeats, REPEATS, placeholder="Ask about each")
        st.toggle(
            "Swap sides",
            options.swap_sides,
            help="Goals are about the first side's choices. Rules and minimums belong to the second side.",
            **reading_field(work, "swap", options.swap_sides, partial(_set_swap_sides, work)),
        )
        st.number_input(
            "How many places each person on the first side takes",
            min_value=0,
            max_value=MAX_CAPACITY,
            value=options.left_capacity,
            placeholder="One, or as the files say",
            **reading_field(work, "left_capacity", options.left_capacity, partial(_set_left_capacity, work)),
        )
        words = options.sides or ("", "")
        labels, examples = ("Name of the first side", "Name of the second side"), ("students", "projects")
        for side, column in enumerate(st.columns(2)):
            field = reading_field(work, f"side.{side}", words[side], partial(_set_side_word, work, side))
            column.text_input(labels[side], words[side], placeholder=examples[side], **field)
        option_menu(work, "Encoding", "encoding", options.encoding, ENCODINGS)
        if not upload.attempt.tables:  # each table has its own menu for its numbers
            option_menu(work, "Numbers in the lists", "values", options.values, VALUES)
            label = "Capacity column, in numbered text"
            option_menu(work, label, "capacity_column", options.capacity_column, _CAPACITY_COLUMN_LABELS)


def _set_left_capacity(work: Work, place_count: int | None) -> None:
    if place_count is None:
        description = "Let the files say how many places each person takes"
    else:
        description = f"Let everyone take {counted(place_count, 'place')}"
    answer(work, description, {"left_capacity": place_count})


def _set_swap_sides(work: Work, swapped: bool) -> None:
    answer(work, "Swapped the sides" if swapped else "Swapped the sides back", {"swap_sides": swapped})


def _set_side_word(work: Work, side: int, typed: str) -> None:
    words = list(work.state_in_hand.answers.get("sides") or _DEFAULT_SIDE_WORDS)
    words[side] = typed.strip() or _DEFAULT_SIDE_WORDS[side]
    sides = None if tuple(words) == _DEFAULT_SIDE_WORDS else words
    answer(work, f"Called the sides {words[0]} and {words[1]}", {"sides": sides})


def show_capacities(work: Work, upload: Upload, instance: Instance, expanded: bool) -> None:
    """Draw a field for one capacity for every place, and a table in which each can be typed."""
    _, places = instance.sides
    capacity_for_all = upload.options.capacity
    with st.expander("Capacities", expanded=expanded):
        st.number_input(
            literal(f"The same for every {places.one}"),
            min_value=0,
            max_value=MAX_CAPACITY,
            value=capacity_for_all,
            placeholder="Type a number",
            width=240,
            **reading_field(work, "capacity", capacity_for_all, partial(_set_capacity_for_all, work, places.one)),
        )
        if len(instance.right) > _MAX_EDITABLE_PLACES:
            return
        on_edit = partial(_set_edited_capacities, work, instance.right)
        st.data_editor(
            pd.DataFrame({"Name": instance.right, "Places": instance.capacities.values()}),
            column_config={"Places": st.column_config.NumberColumn(min_value=0, max_value=MAX_CAPACITY, step=1)},
            disabled=["Name"],
            hide_index=True,
            height=min(_HEADER_HEIGHT + _ROW_HEIGHT * len(instance.right), _MAX_TABLE_HEIGHT),
            **reading_field(work, "capacities", None, on_edit, depends_on=instance.capacities),
        )


def _set_capacity_for_all(work: Work, word_for_a_place: str, seats: int | None) -> None:
    if seats is None:
        description = "Took the capacities from the files"
    else:
        description = f"Gave every {word_for_a_place} {counted(seats, 'seat')}"
    answer(work, description, {"capacity": seats, "capacities": {}})


def _set_edited_capacities(work: Work, places: tuple[str, ...], editor_state: dict[str, Any]) -> None:
    capacities = {
        places[row]: int(cells["Places"])
        for row, cells in events.edited_rows(editor_state).items()
        if cells.get("Places") is not None
    }
    if capacities:
        changes = some([f"{place} {counted(seats, 'seat')}" for place, seats in capacities.items()])
        answer(work, f"Gave {changes}", {"capacities": capacities})
