"""The options that concern a whole upload, and the capacities."""

from collections.abc import Callable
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

_LAST_RESORT = {"right": "The second side", "left": "The first side", "both": "Both sides"}
_MOST_TYPED = 5000  # places
_UNNAMED_SIDES = ("applicants", "options")


def reading_field(work: Work, name: str, value: object, act: Callable[[Any], None], also: object = None) -> Any:
    """As ``events.field``, for a widget that is about the files in hand."""
    return events.field(f"reading.{name}", value, act, (work.id, work.state_in_hand.files, also))


def pick(
    work: Work, label: str, change: dict[str, Any], name: str, now: Any, choices: dict[Any, str], **more: Any
) -> None:
    """A menu for one option."""

    def choose(choice: Any) -> None:
        answer(work, f"Set “{label}” to “{choices.get(choice, 'work it out')}”", {**change, name: choice})

    now = now if now in choices else None
    st.selectbox(
        literal(label),
        list(choices),
        index=None if now is None else list(choices).index(now),
        format_func=lambda choice: capitalised(choices[choice]),
        **reading_field(work, f"{change.get('table')}.{name}", now, choose),
        **{"placeholder": "Work it out", **more},
    )


def show_options(work: Work, upload: Upload, unfolded: bool) -> None:
    options, choose = upload.options, partial(pick, work)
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
            help="The goals concern the first side's choices. Rules and minimums belong to the second side.",
            **reading_field(work, "swap", options.swap_sides, partial(_swap, work)),
        )
        st.number_input(
            "How many places each of the first side takes",
            0,
            MAX_CAPACITY,
            options.left_capacity,
            placeholder="One, or as the files say",
            **reading_field(work, "left_capacity", options.left_capacity, partial(_let_each_take, work)),
        )
        labels, words = ("The first side are", "The second side are"), options.sides or ("", "")
        for side, (column, example) in enumerate(zip(st.columns(2), ("students", "projects"), strict=True)):
            naming = reading_field(work, f"side.{side}", words[side], partial(_name_a_side, work, side))
            column.text_input(labels[side], words[side], placeholder=example, **naming)
        choose("Encoding", {}, "encoding", options.encoding, ENCODINGS)
        if not upload.attempt.tables:
            choose("Numbers in the lists", {}, "values", options.values, VALUES)
            choices = {True: "There is one", False: "There is none"}
            choose("Capacity column, in numbered text", {}, "capacity_column", options.capacity_column, choices)


def _let_each_take(work: Work, seats: int | None) -> None:
    said = (
        "Took from the files how many each takes" if seats is None else f"Let everyone take {counted(seats, 'place')}"
    )
    answer(work, said, {"left_capacity": seats})


def _swap(work: Work, on: bool) -> None:
    answer(work, "Swapped the sides" if on else "Swapped the sides back", {"swap_sides": on})


def _name_a_side(work: Work, side: int, typed: str) -> None:
    words = list(work.state_in_hand.answers.get("sides") or _UNNAMED_SIDES)
    words[side] = typed.strip() or _UNNAMED_SIDES[side]
    sides = None if tuple(words) == _UNNAMED_SIDES else words
    answer(work, f"Called the sides {words[0]} and {words[1]}", {"sides": sides})


def show_capacities(work: Work, upload: Upload, instance: Instance, unfolded: bool) -> None:
    side, for_all = instance.sides[1], upload.options.capacity
    with st.expander("Capacities", expanded=unfolded):
        st.number_input(
            literal(f"The same for every {side.one}"),
            0,
            MAX_CAPACITY,
            for_all,
            placeholder="Type a number",
            width=240,
            **reading_field(work, "capacity", for_all, partial(_give_all, work, side.one)),
        )
        if len(instance.right) > _MOST_TYPED:
            return
        st.data_editor(
            pd.DataFrame({"Name": instance.right, "Places": instance.capacities.values()}),
            column_config={"Places": st.column_config.NumberColumn(min_value=0, max_value=MAX_CAPACITY, step=1)},
            disabled=["Name"],
            hide_index=True,
            height=min(38 + 35 * len(instance.right), 250),
            **reading_field(work, "capacities", None, partial(_give_each, work, instance.right), instance.capacities),
        )


def _give_all(work: Work, word: str, seats: int | None) -> None:
    said = "Took the capacities from the files" if seats is None else f"Gave every {word} {counted(seats, 'seat')}"
    answer(work, said, {"capacity": seats, "capacities": {}})


def _give_each(work: Work, places: tuple[str, ...], editor: dict[str, Any]) -> None:
    rows = events.edited_rows(editor)
    if given := {places[at]: int(row["Places"]) for at, row in rows.items() if row.get("Places") is not None}:
        said = some([f"{place} {counted(seats, 'seat')}" for place, seats in given.items()])
        answer(work, f"Gave {said}", {"capacities": given})
