"""Keeping the visitor's work in their own browser, and offering it back after a reload or a restart of the server.

The server stores nothing. It sends the saved allocation to keeper.js after every step, and asks for it on Resume.
"""

import json
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple
from uuid import uuid4

import streamlit as st

from tbls_core.decisions.history import History
from tbls_core.files.allocation_file import read_allocation, saved
from tbls_core.files.text.json_format import parse_json
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.errors import InputError
from tbls_core.model.words import counted
from tbls_ui.player.component import show_keeper
from tbls_ui.shell import events
from tbls_ui.shell.desk import Origin, Work
from tbls_ui.shell.limits import PAGE_LIMITS, require_playable_history
from tbls_ui.shell.link import is_in_the_address
from tbls_ui.shell.markup import literal
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import Visit

_KEY = "browser-copy"
_MOST_OFFERED = 20
_LONGEST_TEXT = 120  # characters that are taken of anything that the browser sends about a copy


class Copy(NamedTuple):
    """What the browser says of one allocation that it holds."""

    id: str
    title: str
    steps: int
    when: str  # in the visitor's own time and language
    stamp: int  # which changes whenever it is written


@dataclass
class _Keeping:
    copies: list[Copy] | None = None  # of earlier visits; None until the browser has said that it has any
    wanted: Copy | None = None  # to resume
    forgotten: list[str] = field(default_factory=list)
    not_kept: set[str] = field(default_factory=set)  # works of this visit
    resumed_from: dict[str, Copy] = field(default_factory=dict)  # by work
    is_dismissed: bool = False
    has_failed: bool = False
    token: str = field(default_factory=lambda: uuid4().hex)


def _keeping() -> _Keeping:
    keeping: _Keeping = st.session_state.setdefault(_KEY, _Keeping())
    return keeping


def _work_to_keep(visit: Visit) -> Work | None:
    work = next((work for work in visit.desk.works if work.is_own), None)
    if work is None or not (work.history.data or work.history.can_undo or work.history.undone):
        return None
    return None if is_in_the_address(visit, work) else work


def is_kept(visit: Visit) -> bool:
    work, keeping = _work_to_keep(visit), _keeping()
    return work is not None and work.id not in keeping.not_kept and not keeping.has_failed


def keep_in_the_browser(visit: Visit) -> None:
    """Tell keeper.js what to store, what to erase and what to send back."""
    keeping, work = _keeping(), _work_to_keep(visit)
    orders: dict[str, Any] = {
        "visit": keeping.token,
        "asksWhatIsKept": keeping.copies is None,
        "open": [open_work.id for open_work in visit.desk.works],
        "wanted": keeping.wanted and keeping.wanted.id,
        "forget": [*keeping.forgotten, *sorted(keeping.not_kept)],
        "keep": None,
    }
    parts: dict[str, str] = {}
    if work is not None and work.id not in keeping.not_kept:
        head, parts = visit.memo.remember(_KEY, work.history, partial(_in_two_pieces, work.history))
        source = keeping.resumed_from.get(work.id)
        orders["keep"] = {
            "id": work.id,
            "title": work.title,
            "steps": len(work.history.steps) - 1,
            "head": head,
            "parts": list(parts),
            "replaces": source and {"id": source.id, "stamp": source.stamp},
        }
    show_keeper(orders, parts, _hear)


def _in_two_pieces(history: History) -> tuple[str, dict[str, str]]:
    head, parts = saved(history)
    return json.dumps(head), parts


def _hear(message: dict[str, Any]) -> None:
    """Handle a message from keeper.js."""
    keeping = _keeping()
    match message:
        case {"copies": list(copies)} if keeping.copies is None:
            keeping.copies = [copy for copy in map(_parse_copy, copies[:_MOST_OFFERED]) if copy]
        case {"opened": id, "head": str(head), "parts": dict(parts)} if keeping.wanted and id == keeping.wanted.id:
            events.request(partial(_resume, keeping.wanted, head, parts))
            keeping.wanted = None
        case {"missing": id} if keeping.wanted and id == keeping.wanted.id:
            _forget(keeping.wanted)
            events.request(_say_that_it_is_gone)
            keeping.wanted = None
        case {"failed": bool(has_failed)}:
            keeping.has_failed = has_failed


def _parse_copy(message: object) -> Copy | None:
    match message:
        case {"id": str(id), "title": str(title), "steps": int(steps), "when": str(when), "stamp": int(stamp)}:
            return Copy(
                id[:_LONGEST_TEXT], one_line(title)[:_LONGEST_TEXT], steps, one_line(when)[:_LONGEST_TEXT], stamp
            )
    return None


def _say_that_it_is_gone(_: Visit) -> None:
    raise InputError("This browser no longer has that allocation. It was resumed or forgotten in another tab.")


def _resume(copy: Copy, head: str, parts: dict[str, Any], visit: Visit) -> None:
    """Open a copy that the browser sent. It gets a new id, so that two tabs never write over each other."""
    data = parse_json(head)
    if not isinstance(data, dict):
        raise InputError("What this browser kept is damaged. Open a saved allocation instead.")
    read = partial(read_allocation, data | {"parts": parts}, PAGE_LIMITS)
    history = in_turn(is_large([str(text) for text in parts.values()]), "Opening your allocation", read)
    require_playable_history(history)
    work, keeping = Work(history, Origin.SAVED, method_revision=1), _keeping()
    keeping.resumed_from[work.id] = copy
    keeping.copies = [other for other in keeping.copies or () if other != copy]
    visit.turn_to(work)


def _forget(copy: Copy) -> None:
    keeping = _keeping()
    keeping.forgotten.append(copy.id)
    keeping.copies = [other for other in keeping.copies or () if other != copy]


def has_an_offer(visit: Visit) -> bool:
    keeping = _keeping()
    return bool(keeping.copies) and not keeping.is_dismissed and _work_to_keep(visit) is None


def offer_to_resume() -> None:
    """Offer the latest copy, with any others folded beside it."""
    keeping = _keeping()
    latest, *others = keeping.copies or []
    words = f"This browser has kept your work on {_in_words(latest)}."
    st.info(literal(words), icon=":material/history:", width=680)
    _buttons(latest, "offer")
    if others:
        with st.popover(f"{len(others)} more"):
            _list(others, "more")
    st.button("Not now", type="tertiary", on_click=setattr, args=(keeping, "is_dismissed", True))


def show_what_is_kept(visit: Visit) -> None:
    """Show the switch that keeps the work in hand, and list the copies of earlier visits."""
    keeping, work = _keeping(), _work_to_keep(visit)
    if work is not None:
        is_on = work.id not in keeping.not_kept
        switch = keeping.not_kept.add if is_on else keeping.not_kept.discard
        st.toggle(
            "Keep this in my browser",
            is_on,
            help="So that a reload or a restart loses nothing. Switch it off to erase it, as on a shared computer. "
            "The server stores nothing.",
            **events.field("keeps", is_on, partial(_switch, switch, work.id), context=work.id),
        )
        if is_on and keeping.has_failed:
            st.caption("This browser would not store it. It may be full, or private. Use **Save** under Results.")
    if keeping.copies and not has_an_offer(visit):
        _list(keeping.copies, "kept")


def _switch(change: Any, work_id: str, _: bool) -> None:
    change(work_id)


def _list(copies: list[Copy], where: str) -> None:
    for copy in copies:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(literal(f"Kept in this browser: {_in_words(copy)}"), width="stretch")
            _buttons(copy, where)


def _in_words(copy: Copy) -> str:
    return f"{copy.title} ({counted(copy.steps, 'decision')}, {copy.when})"


def _buttons(copy: Copy, where: str) -> None:
    st.button(
        "Resume",
        key=events.key_of("resume", where, copy.id),
        type="primary" if where == "offer" else "secondary",
        on_click=_want,
        args=(copy,),
    )
    hint = "Erases it from this browser."
    st.button("Forget it", key=events.key_of("forget", where, copy.id), help=hint, on_click=_forget, args=(copy,))


def _want(copy: Copy) -> None:
    if copy in (_keeping().copies or ()):
        _keeping().wanted = copy
