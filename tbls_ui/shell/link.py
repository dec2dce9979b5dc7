"""Writing and reading links. A link restores a sample, generated or typed instance, with its settings and moves.

What a link cannot hold is named under its "unsaved" key, so that the app can say what was not restored.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import urlencode

import streamlit as st

from tbls_core.algorithms import ALGORITHMS
from tbls_core.files.samples import load_sample, sample_name
from tbls_core.files.text.packed import packed, unpacked
from tbls_core.model.errors import InputError, require_whole, shown
from tbls_core.model.limits import MAX_ITERATIONS
from tbls_core.runs.hand_moves import HandMove, Moves, credited_to_rule, moves_under, require_moves, rule_share
from tbls_core.runs.settings import Settings
from tbls_core.teaching.exercises import MAX_EXERCISE, TOPICS
from tbls_ui.player.component import show_address
from tbls_ui.player.moment import Moment, typed
from tbls_ui.shell.desk import FIRST_SAMPLE, Origin, Work
from tbls_ui.shell.generating import generated
from tbls_ui.shell.limits import PAGE_LIMITS, require_playable
from tbls_ui.shell.markup import bullets
from tbls_ui.shell.session import EXERCISE, LESSON, MAIN_RUN, SECOND_RUN, Cancellation, Visit, has_unused_text
from tbls_ui.shell.settings_form import change_settings, chosen_second_run, chosen_settings, show_second_run

_LONGEST_QUERY = 2000  # characters that any browser and mail program will carry
_LONGEST_LISTS = 1700  # characters of a packed instance, which leaves room for the settings
_VERSION = 2  # written as "v" in a link that has a key which version 1 lacks
_OVERLAY = "overlay_"  # begins the keys of the second run
# The generator's arguments, with their defaults. Its seed has another key in a link, where "seed" is the search's.
_RECIPE = {"n": 100, "m": None, "p1": 0.9, "p2": 0.5, "ties": "short", "seed": 0, "left_capacity": None}
_RECIPE_KEYS = {name: "instance_seed" if name == "seed" else name for name in _RECIPE}
UNSAVED = {
    "instance": "The instance that was uploaded or typed, and what was decided. Bring its saved file to Instance.",
    "moves": "The moves by hand. A run file keeps any number of them.",
    "overlay": "The run file that was laid over the run. Upload it again under “Overlay a second run”.",
    "text": "The lists that were being typed.",
    "course": "The replays that were collected for a course page.",
    "comparison": "The runs on the Compare page. Run them again, or open a table that you downloaded.",
    "files": "The files on the Compare page. Upload them again.",
}


class RunQuery(NamedTuple):
    """As much of the current run as an address can hold, and the keys of ``UNSAVED`` that it cannot."""

    query: str
    unsaved: tuple[str, ...]


def run_query(visit: Visit) -> RunQuery:
    """The query that restores the visit's instance, settings, moves by hand and second run."""
    settings = chosen_settings(visit.instance)
    values = _changed_settings(settings)
    work = visit.work
    if work.recipe is not None and visit.instance is work.history.base and not work.history.state.files:
        values = {_RECIPE_KEYS[name]: value for name, value in work.recipe.items() if value is not None} | values
    elif sample := sample_name(visit.instance):
        values = {"sample": sample} | values
    elif packed_lists := _typed_lists(visit, work):
        values = {"lists": packed_lists} | values
    else:
        return RunQuery(urlencode(values), ("instance",))
    steering = visit.search.steering_for(settings)
    moves = "_".join("-".join(map(str, (move.iteration, *move.entries))) for move in steering)
    version_2_values: dict[str, Any] = _cancellation(visit, MAIN_RUN, settings, steering)
    has_a_run_file = visit.comparison.overlaid_on(visit.instance) is not None  # in place of the form's second run
    if not has_a_run_file and (second := chosen_second_run(visit.instance, settings)):
        overlay = (
            {"algorithm": second.algorithm} | _changed_settings(second) | _cancellation(visit, SECOND_RUN, second, ())
        )
        version_2_values |= {_OVERLAY + key: value for key, value in overlay.items()}
    if version_2_values:
        values |= version_2_values | {"v": _VERSION}
    steered: dict[str, Any] = {"moves": moves} if moves else {}
    if rule := rule_share(moves_under(settings, steering)):
        steered |= {"rule": rule.name, "rule_moves": rule.moves, "v": _VERSION}
    whole = urlencode(values | steered)
    unsaved = ("overlay",) if has_a_run_file else ()
    if len(whole) > _LONGEST_QUERY:
        return RunQuery(urlencode(values), ("moves", *unsaved))
    return RunQuery(whole, unsaved)


def _changed_settings(settings: Settings) -> dict[str, Any]:
    """The settings that differ from their defaults."""
    usual = vars(Settings())
    return {name: value for name, value in vars(settings).items() if value != usual[name]}


def _cancellation(visit: Visit, slot: str, settings: Settings, moves: Moves) -> dict[str, int]:
    """The key that says at which iteration this run was cancelled. Empty if it was not cancelled."""
    cancellation = visit.search.cancelled.get(slot)
    return {"cancelled": max(cancellation.iteration, 0)} if cancellation and cancellation.is_of(settings, moves) else {}


def _typed_lists(visit: Visit, work: Work) -> str:
    """The instance that was typed, packed, unless it is too large or has been edited. An upload is never packed."""
    if work is not visit.work or work.origin is not Origin.TYPED or work.history.state.files:
        return ""
    instance = visit.instance
    if instance is not work.history.base or max(instance.lists.pair_count, len(instance.names)) > _LONGEST_QUERY:
        return ""
    packed_lists = visit.remember("packed", instance, lambda: packed(instance))
    return packed_lists if len(packed_lists) <= _LONGEST_LISTS else ""


def is_in_the_address(visit: Visit, work: Work) -> bool:
    """Whether the address holds all of this work, so that a reload would lose nothing."""
    return not work.has_decisions_on_seats and bool(_typed_lists(visit, work))


def keep_address(visit: Visit, is_kept_in_the_browser: bool) -> None:
    """Make the address bar describe the visit, and have the browser warn before unsaved work is lost."""
    run, unsaved = run_query(visit)
    own = visit.desk.own
    others = {
        "instance": own is not None and not is_in_the_address(visit, own),
        "text": has_unused_text(),
        "course": visit.course,
        "comparison": visit.comparison.rows or visit.comparison.job or visit.table,
        "files": visit.comparison.instances.pairs,
    }
    rest: dict[str, Any] = {}
    if visit.page == "Learn":
        rest = {"lesson": st.session_state.get(LESSON), "exercise": st.session_state.get(EXERCISE)}
    rest["unsaved"] = ".".join(name for name in UNSAVED if name in unsaved or others.get(name)) or None
    is_default_run = run == f"sample={FIRST_SAMPLE}" and visit.page != "Search"
    show_address(
        "" if is_default_run else run,
        urlencode({key: value for key, value in rest.items() if value is not None}),
        visit.search.start,
        _would_lose_work(visit, is_kept_in_the_browser),
    )


def _would_lose_work(visit: Visit, is_kept_in_the_browser: bool) -> bool:
    if visit.course or has_unused_text() or any(work.pending for work in visit.desk.works):
        return True
    work = next((work for work in visit.desk.works if work.is_own), None)
    if work is None or is_kept_in_the_browser or is_in_the_address(visit, work):
        return False
    return work.saved_revision != work.revision


def open_link(visit: Visit) -> None:
    """Restore what the visitor's link describes. A faulty link restores no run, and sets ``visit.arrival.fault``."""
    query = st.query_params.to_dict()
    visit.arrival.not_restored = [name for name in UNSAVED if name in query.get("unsaved", "").split(".")]
    if query.get("lesson") in TOPICS:
        st.session_state[LESSON] = query["lesson"]
    try:
        _restore(visit, query)
    except InputError as error:
        visit.arrival.fault = (
            f"This link could not be opened, so the usual example is shown.\n\n{bullets(error.summary())}"
        )


def _restore(visit: Visit, query: Mapping[str, str]) -> None:
    """Check the whole query, and only then apply it to the visit. Raises InputError at the first fault."""
    values: dict[str, Any] = {key: typed(text) for key, text in query.items()}
    if isinstance(version := values.get("v", 1), int) and version > _VERSION:
        raise InputError("It was made by a later release. To open it, update tbls.")
    require_whole("The link's “v”", version, 1, _VERSION)
    settings = _settings(values)
    moves = _moves(query["moves"]) if query.get("moves") else ()
    if "rule" in query:
        moves = credited_to_rule(moves, query["rule"], values.get("rule_moves"), settings)
    require_playable(settings, moves)
    overlay = {key.removeprefix(_OVERLAY): value for key, value in values.items() if key.startswith(_OVERLAY)}
    second = _settings(overlay) if overlay else None
    for key, most in (
        ("cancelled", MAX_ITERATIONS),
        (f"{_OVERLAY}cancelled", MAX_ITERATIONS),
        ("exercise", MAX_EXERCISE),
    ):
        require_whole(f"The link's “{key}”", values.get(key, 0), 0, most)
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
    if second:
        require_playable(second, ())
        second.require_fit(instance)
        if not ALGORITHMS[second.algorithm].plays:
            raise InputError(f"{ALGORITHMS[second.algorithm].title} keeps no log, so it cannot be the second run.")
    moment = Moment.read(query, instance)

    is_typed = "lists" in query and "sample" not in query
    visit.choose(instance, Origin.TYPED if is_typed else Origin.EXAMPLE, recipe)
    search = visit.search
    search.steering, search.opened_at = moves, moment.opened
    search.start_at(play=False, **moment.values)
    change_settings(**vars(settings))
    settings = chosen_settings(instance)  # without the settings that the algorithm ignores
    if "cancelled" in values:
        search.cancelled[MAIN_RUN] = Cancellation(settings, search.steering_for(settings), values["cancelled"])
    if second:
        show_second_run(second)
    if "cancelled" in overlay and (second := chosen_second_run(instance, settings)):
        search.cancelled[SECOND_RUN] = Cancellation(second, (), overlay["cancelled"])
    if "exercise" in values:
        st.session_state[EXERCISE] = values["exercise"]


def _settings(values: Mapping[str, Any]) -> Settings:
    return Settings(**{name: values[name] for name in vars(Settings()) if name in values})


def _moves(text: str) -> Moves:
    """Parse moves such as "3-17_5-2-9": each is an iteration and then the entries that it promotes."""
    try:
        numbers = [[int(number) for number in move.split("-")] for move in text.split("_")]
    except ValueError:
        raise InputError(f"The link's moves, {shown(text)}, are not as the app writes them. Copy it again.") from None
    return tuple(HandMove(iteration, tuple(entries)) for iteration, *entries in numbers)
