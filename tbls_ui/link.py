"""Links that restore a sample or a generated instance, with its settings and moves by hand."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from tbls_core.errors import InputError, require_whole, shown
from tbls_core.limits import MAX_ITERATIONS
from tbls_core.result import Result
from tbls_core.samples import load_sample, sample_name
from tbls_core.settings import Settings
from tbls_core.steering import HandMove, Moves, require_moves
from tbls_ui.limits import generate_within_limits, require_playable
from tbls_ui.markup import bullets
from tbls_ui.session import Visit
from tbls_ui.settings_form import change_settings

_LONGEST_QUERY = 2000  # characters that any browser and mail program will carry
_RECIPE = {"n": 100, "m": None, "p1": 0.9, "p2": 0.5, "ties": "short", "seed": 0}
_RECIPE_KEYS = {name: "instance_seed" if name == "seed" else name for name in _RECIPE}


def query_for(visit: Visit, result: Result) -> str | None:
    """The query string that restores this run, or ``None`` if only a run file can."""
    if visit.recipe is not None:
        values = {_RECIPE_KEYS[name]: value for name, value in visit.recipe.items() if value is not None}
    elif sample := sample_name(result.instance):
        values = {"sample": sample}
    else:
        return None
    usual = vars(Settings())
    values |= {name: value for name, value in vars(result.settings).items() if value != usual[name]}
    if result.moves:
        values["moves"] = "_".join("-".join(map(str, (move.iteration, *move.entries))) for move in result.moves)
    query = urlencode(values)
    return query if len(query) <= _LONGEST_QUERY else None


def open_link(visit: Visit) -> None:
    """Obey the address that a visitor arrives by. A link with any fault changes nothing."""
    try:
        _restore(visit, st.query_params.to_dict())
    except InputError as error:
        visit.link_fault = (
            f"This link could not be opened, so the usual example is shown.\n\n{bullets(error.summary())}"
        )


def _restore(visit: Visit, query: Mapping[str, str]) -> None:
    values = {key: _typed(text) for key, text in query.items()}
    settings = Settings(**{name: values[name] for name in vars(Settings()) if name in values})
    moves = _moves(query["moves"]) if query.get("moves") else ()
    require_playable(settings, moves)
    for key, least in (("at", 0), ("step", 1)):
        require_whole(f"The link's “{key}”", values.get(key, least), least, MAX_ITERATIONS)
    instance, recipe = visit.instance, None
    if "sample" in query:
        instance = load_sample(query["sample"])
    elif values.keys() & _RECIPE_KEYS.values():
        recipe = {name: values.get(key, _RECIPE[name]) for name, key in _RECIPE_KEYS.items()}
        instance = generate_within_limits(recipe)
    settings.require_fit(instance)
    require_moves(instance, moves)

    visit.choose(instance, recipe=recipe)
    visit.moves = moves
    change_settings(**vars(settings))
    inside = {"view": "steps", "step": values["step"] - 1} if "step" in values else {}
    visit.start_at(iteration=values.get("at", 0), **inside)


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
