"""The run's settings, in the sidebar. They keep their values from page to page."""

from typing import Any

import streamlit as st

from tbls_core.algorithms import ALGORITHMS, BASES
from tbls_core.instance import Instance
from tbls_core.limits import MAX_AGENTS, MAX_ITERATIONS, MAX_SEED
from tbls_core.settings import REPAIR_BUDGET_FLOOR, SIDES, Settings
from tbls_core.words import capitalised
from tbls_ui.markup import literal
from tbls_ui.session import kept

MAX_PLAYED_ITERATIONS = 200_000  # the whole log goes to the browser; the library and the command go further

_DEFAULTS = vars(Settings())


def _field(name: str) -> dict[str, Any]:
    """The arguments that tie a widget to one field of ``Settings``."""
    return kept(f"settings.{name}", _DEFAULTS[name])


def change_settings(**values: object) -> None:
    """For callbacks, which run before the widgets are drawn."""
    st.session_state.update({f"settings.{name}": value for name, value in values.items()})


def reset_settings() -> None:
    change_settings(**_DEFAULTS)


def settings_form(instance: Instance) -> Settings:
    with st.sidebar:
        algorithm = _algorithm(instance)
        seed = st.number_input(
            "Seed", 0, MAX_SEED, help="Decides every lottery. The same seed gives the same run.", **_field("seed")
        )
        if not ALGORITHMS[algorithm].iterates:
            return Settings(algorithm, seed, proposing=_proposing(instance))
        iterations = st.number_input(
            "Iteration limit",
            0,
            MAX_PLAYED_ITERATIONS,
            step=1000,
            help="The search stops sooner if one side has no free place. Raising the limit continues the same run.",
            **_field("iterations"),
        )
        with st.expander("Advanced"):
            return Settings(algorithm, seed, iterations, **_parameters(instance, algorithm))


def _algorithm(instance: Instance) -> str:
    fitting = [name for name, algorithm in ALGORITHMS.items() if algorithm.fits(instance)]
    if st.session_state.get("settings.algorithm") not in fitting:
        change_settings(algorithm=Settings.algorithm)
    name: str = st.radio(
        "Algorithm",
        fitting,
        format_func=lambda name: ALGORITHMS[name].title,
        help="\n".join(f"- **{algorithm.title}**: {algorithm.summary}" for algorithm in ALGORITHMS.values()),
        **_field("algorithm"),
    )
    if unfit := [algorithm.title for algorithm in ALGORITHMS.values() if not algorithm.fits(instance)]:
        st.caption(literal(f"{', '.join(unfit)}: only for instances with no capacity above 1."))
    return name


def _proposing(instance: Instance) -> str:
    side: str = st.radio(
        "Who proposes",
        SIDES,
        format_func=lambda side: literal(capitalised(instance.sides[SIDES.index(side)].many)),
        help="In Gale-Shapley the side that proposes gets its best stable matching, and the other side its worst.",
        **_field("proposing"),
    )
    return side


def _parameters(instance: Instance, algorithm: str) -> dict[str, Any]:
    values: dict[str, Any] = {}
    values["disruption_probability"] = st.number_input(
        "Chance of a disruption",
        0.0,
        1.0,
        step=0.01,
        format="%g",
        help="The paper's $p_d$: how often an iteration reshuffles ties at random although it could adjust one.",
        **_field("disruption_probability"),
    )
    for side, word, symbol, usual in zip(SIDES, instance.sides, "uw", Settings().disrupted(instance), strict=True):
        values[f"disrupted_{side}"] = st.number_input(
            literal(f"{capitalised(word.many)} per disruption"),
            0,
            MAX_AGENTS,
            value=None,
            placeholder=f"{usual}, as in the paper",
            help=f"The paper's $k_{symbol}$: how many agents of this side have their ties reshuffled.",
            **_field(f"disrupted_{side}"),
        )
    values["repair_budget"] = st.number_input(
        "Repair budget, in list entries",
        0,
        MAX_ITERATIONS,
        value=None,
        placeholder="Automatic",
        help="The paper's $T$: a repair that examines more than this is given up, and the base algorithm starts "
        f"afresh. Automatic is what the base algorithm first examined, and at least {REPAIR_BUDGET_FLOOR}.",
        **_field("repair_budget"),
    )
    values["size_ratio"] = st.number_input(
        "Smallest expected size, as a share",
        0.0,
        1.0,
        step=0.05,
        format="%g",
        help="The paper's $c$: the share of the first matching's size that the search is expected never to fall "
        "below. It sets how heavily size counts when matchings are compared.",
        **_field("size_ratio"),
    )
    values["base"] = None
    if instance.one_to_one:
        values["base"] = st.selectbox(
            "Base algorithm",
            list(BASES),
            index=None,
            format_func=BASES.__getitem__,
            placeholder=f"{BASES[ALGORITHMS[algorithm].base]} (usual)",
            help="Finds the first matching, and a new one when a repair is given up. PDB is the fairer of the two.",
            **_field("base"),
        )
    if (values["base"] or ALGORITHMS[algorithm].base) == "gs":
        values["proposing"] = _proposing(instance)
    defaults = {name: _DEFAULTS[name] for name in (*values, "proposing")}
    st.button("Use the paper's values", on_click=change_settings, kwargs=defaults)
    return values
