"""Addresses that restore a sample, generated or typed instance, with settings and moves, and own up to the rest."""

from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import urlencode

import streamlit as st

from tbls_core.files.samples import load_sample, sample_name
from tbls_core.files.text.packed import packed, unpacked
from tbls_core.model.errors import InputError, require_choice, require_whole, shown
from tbls_core.model.limits import MAX_ITERATIONS
from tbls_core.runs.hand_moves import HandMove, Moves, require_moves
from tbls_core.runs.settings import Settings
from tbls_core.teaching.exercises import MAX_EXERCISE, TOPICS
from tbls_ui.player.component import show_address
from tbls_ui.shell.generating import generated
from tbls_ui.shell.limits import PAGE_LIMITS, require_playable
from tbls_ui.shell.markup import bullets
from tbls_ui.shell.session import EXERCISE, FIRST_SAMPLE, LESSON, Visit, has_unused_text
from tbls_ui.shell.settings_form import change_settings, chosen_settings

_LONGEST_QUERY = 2000  # characters that any browser and mail program will carry
_LONGEST_LISTS = 1700
_VIEWS = ("watch", "steps", "debug", "steer", "build", "all")
_RECIPE = {"n": 100, "m": None, "p1": 0.9, "p2": 0.5, "ties": "short", "seed": 0}
_RECIPE_KEYS = {name: "instance_seed" if name == "seed" else name for name in _RECIPE}
_UNSAVED = {
    "instance": "The instance that was uploaded or typed. Bring it in again on the Instance page, or its saved file.",
    "moves": "The moves by hand. A run file keeps any number of them.",
    "text": "The lists that were being typed.",
    "course": "The replays that were collected for a course page.",
    "comparison": "The runs on the Compare page. Run them again, or open a table that you downloaded.",
}


class RunQuery(NamedTuple):
    """As much of the current run as an address can hold, and the keys of ``_UNSAVED`` that it cannot."""

    query: str
    unsaved: tuple[str, ...]


def run_query(visit: Visit) -> RunQuery:
    settings, usual = chosen_settings(visit.instance), vars(Settings())
    values = {name: value for name, value in vars(settings).items() if value != usual[name]}
    if visit.recipe is not None:
        values = {_RECIPE_KEYS[name]: value for name, value in visit.recipe.items() if value is not None} | values
    elif sample := sample_name(visit.instance):
        values = {"sample": sample} | values
    elif word := _typed_lists(visit):
        values = {"lists": word} | values
    else:
        return RunQuery(urlencode(values), ("instance",))
    moves = "_".join("-".join(map(str, (move.iteration, *move.entries))) for move in visit.moves_for(settings))
    whole = urlencode(values | ({"moves": moves} if moves else {}))
    return RunQuery(whole, ()) if len(whole) <= _LONGEST_QUERY else RunQuery(urlencode(values), ("moves",))


def _typed_lists(visit: Visit) -> str:
    """The instance that was typed, packed, unless it is too large or no longer in use."""
    instance = visit.instance
    if (
        instance is not visit.typed
        or instance.lists.pair_count > _LONGEST_QUERY
        or len(instance.names) > _LONGEST_QUERY
    ):
        return ""
    word = visit.remember("packed", instance, lambda: packed(instance))
    return word if len(word) <= _LONGEST_LISTS else ""


def keep_address(visit: Visit) -> None:
    run, unsaved = run_query(visit)
    others = {
        "instance": visit.own is not None and not _typed_lists(visit),
        "text": has_unused_text(),
        "course": visit.course,
        "comparison": visit.comparison.rows or visit.comparison.job or visit.table,
    }
    rest: dict[str, Any] = {}
    if visit.page == "Learn":
        rest = {"lesson": st.session_state.get(LESSON), "exercise": st.session_state.get(EXERCISE)}
    rest["unsaved"] = ".".join(name for name in _UNSAVED if name in unsaved or others.get(name)) or None
    needless = run == f"sample={FIRST_SAMPLE}" and visit.page != "Search"
    show_address(
        "" if needless else run,
        urlencode({key: value for key, value in rest.items() if value is not None}),
        _would_lose_work(visit),
    )


def _would_lose_work(visit: Visit) -> bool:
    """A file that was only uploaded can be uploaded again."""
    own, upload = visit.own_project, visit.upload
    is_linked = own is not None and not own.has_decisions and bool(_typed_lists(visit))
    if visit.course:
        return True
    if own is None or is_linked or visit.saved == (own, chosen_settings(own.instance)):
        return has_unused_text() or bool(upload.waiting and upload.earlier)
    return own.has_decisions or bool(upload.earlier) or not upload.files or visit.saved is not None or has_unused_text()


def open_link(visit: Visit) -> None:
    """Obey the address that a visitor arrives by. A link with any fault changes nothing."""
    query = st.query_params.to_dict()
    visit.not_restored = [_UNSAVED[name] for name in _UNSAVED if name in query.get("unsaved", "").split(".")]
    if query.get("lesson") in TOPICS:
        st.session_state[LESSON] = query["lesson"]
    try:
        _restore(visit, query)
    except InputError as error:
        visit.link_fault = (
            f"This link could not be opened, so the usual example is shown.\n\n{bullets(error.summary())}"
        )


def _restore(visit: Visit, query: Mapping[str, str]) -> None:
    values = {key: _typed(text) for key, text in query.items()}
    settings = Settings(**{name: values[name] for name in vars(Settings()) if name in values})
    moves = _moves(query["moves"]) if query.get("moves") else ()
    require_playable(settings, moves)
    ranges = {"at": (0, MAX_ITERATIONS), "moment": (0, MAX_ITERATIONS), "step": (1, MAX_ITERATIONS)}
    require_choice("The link's “view”", query.get("view", "watch"), _VIEWS)
    for key, (least, most) in (ranges | {"exercise": (0, MAX_EXERCISE)}).items():
        require_whole(f"The link's “{key}”", values.get(key, least), least, most)
    instance, recipe = visit.instance, None
    if "sample" in query:
        instance = load_sample(query["sample"])
    elif "lists" in query:
        instance = unpacked(query["lists"], PAGE_LIMITS)
    elif values.keys() & _RECIPE_KEYS.values():
        recipe = {name: values.get(key, _RECIPE[name]) for name, key in _RECIPE_KEYS.items()}
        instance = generated(recipe)
    settings.require_fit(instance)
    require_moves(instance, moves)

    is_typed = "lists" in query and "sample" not in query
    visit.choose(instance, own=is_typed, recipe=recipe)
    visit.moves, visit.moment, visit.typed = moves, values.get("moment"), instance if is_typed else None
    change_settings(**vars(settings))
    if "exercise" in values:
        st.session_state[EXERCISE] = values["exercise"]
    place: dict[str, Any] = {"iteration": values.get("at", 0)} | ({"view": "watch"} if values.get("at") else {})
    place |= {"number": values["moment"]} if "moment" in values else {}
    place |= {"view": query["view"]} if "view" in query else {}
    place |= {"view": "steps", "step": values["step"] - 1} if "step" in values else {}
    visit.start_at(**place)


def _typed(text: str) -> Any:
    """A number if the text is one. Whatever receives it says so if it should not be."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def _moves(text: str) -> Moves:
    try:
        numbers = [[int(number) for number in move.split("-")] for move in text.split("_")]
    except ValueError:
        raise InputError(f"The link's moves, {shown(text)}, are not as the app writes them. Copy it again.") from None
    return tuple(HandMove(iteration, tuple(entries)) for iteration, *entries in numbers)
