"""Hearing clicks and entries so that one meant for an earlier state does nothing.

Streamlit calls back any widget whose value in a message differs from what it remembers. When a second click interrupts
a run, the widgets that the first click removed are in that message, look changed, and are called back. So a callback
must never assume that the user touched its widget, or that the page is still as it was drawn.
"""

from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

import streamlit as st

from tbls_core.model.errors import InputError
from tbls_ui.shell.session import Visit, visit

Action = Callable[[Visit], None]

_FIELDS = "events.fields"


def request(action: Action) -> None:
    """Have the next run of a page do this, before it draws anything. A callback could be interrupted half way."""
    visit().requests.append(action)


def carry_out_requests(current: Visit) -> None:
    """In the order that they came. One that raises ``InputError`` has changed nothing, and the page says why."""
    with current.lock:
        while current.requests:
            try:
                current.requests[0](current)
                current.refusal = []
            except InputError as error:
                current.refusal = error.summary()
            except Exception:  # not the interruption of a run, after which the next run takes it up again
                current.requests.pop(0)
                raise
            current.requests.pop(0)


def key_of(name: str, *meaning: object) -> str:
    """A key for a button that says what it does, so that a late click cannot reach another that took its place."""
    return f"{name}-{sha256(ascii(meaning).encode()).hexdigest()[:12]}"


@dataclass
class _Field:
    value: object
    context: object
    act: Callable[[Any], None] | None  # None once it has been used
    generation: int


def field(name: str, value: object, act: Callable[[Any], None], context: object = None) -> dict[str, Any]:
    """The arguments for a widget that shows ``value``, which is held elsewhere, and calls ``act`` with a new one.

    The widget is made afresh once it has been used, or if the value or the ``context`` changes. The old one is then
    ignored, as is one that reports the value that it was drawn with.
    """
    fields: dict[str, _Field] = st.session_state.setdefault(_FIELDS, {})
    old = fields.get(name, _Field(None, None, None, 0))
    is_the_same = old.act is not None and (old.value, old.context) == (value, context)
    generation = old.generation if is_the_same else old.generation + 1
    fields[name] = _Field(value, context, act, generation)
    return {"key": f"{name}.{generation}", "on_change": _hearing(name, generation)}


def _hearing(name: str, generation: int) -> Callable[[], None]:
    """Streamlit keeps every callback that it was ever given, so this one refers to no data."""

    def hear() -> None:
        drawn, entered = st.session_state[_FIELDS][name], st.session_state[f"{name}.{generation}"]
        if drawn.generation == generation and drawn.act is not None and entered != drawn.value:
            act, drawn.act = drawn.act, None
            act(entered)

    return hear


def edited_rows(state: dict[str, Any]) -> dict[int, dict[str, Any]]:
    """What was typed into a ``st.data_editor``, by row and column."""
    return {int(row): cells for row, cells in state["edited_rows"].items()}
