"""A run's settings, in the sidebar. They keep their values from page to page."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Any, Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tbls_core.algorithms import ALGORITHMS, BASES
from tbls_core.model.features import Feature, features_of, lack_in_words
from tbls_core.model.goals import EQUAL, GOALS, USUAL_GOAL
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_AGENTS, MAX_ITERATIONS, MAX_SEED
from tbls_core.model.words import SIDES, capitalised
from tbls_core.runs.settings import REPAIR_BUDGET_FLOOR, USUAL_PROOF_SECONDS, Settings, fitted, fitting_algorithm
from tbls_ui.shell.desk import Work
from tbls_ui.shell.limits import MAX_PROOF_SECONDS, MAX_SUMMED_ITERATIONS, most_iterations
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import Visit, kept

_DEFAULTS = vars(Settings())
_LEFT_OUT = {
    Feature.MINIMUMS: "Only these two algorithms enforce minimums.",
    Feature.LEFT_CAPACITIES: "Most other algorithms need one partner each on the first side.",
    Feature.CAPACITIES: "TBLS-E and some others need an instance with no capacity above 1.",
}
_CANNOT = {
    Feature.MINIMUMS: "cannot enforce minimums",
    Feature.LEFT_CAPACITIES: "gives the first side one partner each",
    Feature.CAPACITIES: "allows no capacity above 1",
}
_SECOND, _SECOND_SHOWN = "second", "second.shown"
_FOLLOWED = "settings-followed"
_IN_PLAIN_VIEW = ("algorithm", "goal", "seed", "iterations", "time_limit")
_FLOATS = ("disruption_probability", "size_ratio", "time_limit")  # their widgets take floats only


def change_settings(form: str = "settings", **values: Any) -> None:
    """Set a form's widgets. Call it before they are drawn, as from a callback."""
    for name, value in values.items():
        st.session_state[f"{form}.{name}"] = float(value) if name in _FLOATS and value is not None else value


def choose_best(**more: Any) -> None:
    change_settings(algorithm="best", iterations=None, **more)


def offer_best(look: Literal["primary", "secondary"]) -> None:
    hint = "Places the most that it can, and then gives them their best choices."
    st.button("Find the best allocation", type=look, help=hint, on_click=choose_best, kwargs={"goal": None})


def reset_settings() -> None:
    change_settings(**_DEFAULTS)


def chosen_settings(instance: Instance, form: str = "settings", first_values: dict[str, Any] = _DEFAULTS) -> Settings:
    """Return the settings that a form's widgets hold, on any page. Those that do not apply are ignored, and kept."""
    values = {name: st.session_state.get(f"{form}.{name}", first) for name, first in first_values.items()}
    name = fitting_algorithm(values["algorithm"], instance)
    if values["iterations"] is not None:
        values["iterations"] = min(values["iterations"], most_iterations(name))
    if not ALGORITHMS[name].proves:
        values["time_limit"] = None
    return fitted(values, instance)


def follow_the_history(visit: Visit) -> None:
    """Set the form to the history's method, if that has changed by other means than the form."""
    work = visit.work
    if st.session_state.get(_FOLLOWED) == (work.id, work.method_revision):
        return
    note_that_it_follows(work)
    if work.method_revision:  # a new instance takes the settings that the form has
        visit.search.steering = work.history.state.steering
        if chosen_settings(visit.instance) != work.history.settings:
            change_settings(**vars(work.history.settings))


def note_that_it_follows(work: Work) -> None:
    """Note that the form already agrees with the history, so that a newer change in the form is not overwritten."""
    st.session_state[_FOLLOWED] = (work.id, work.method_revision)


def settings_form(instance: Instance, where: DeltaGenerator, folded: bool = False) -> Settings:
    with where:
        return _Form(instance, "settings", _DEFAULTS, folded=folded).settings()


def other_run_form(instance: Instance, name: str, first_values: Settings) -> Settings:
    return _Form(instance, name, vars(first_values)).settings()


def second_run_form(instance: Instance, first: Settings, where: DeltaGenerator) -> Settings | None:
    """The settings of a run to lay over the plots. They start as the first run's, with the next seed."""
    with where:
        hint = "Draw a second run on the plots: another seed, other parameters or another algorithm."
        if not st.toggle("Overlay a second run", help=hint, **kept(_SECOND_SHOWN, False)):
            return None
        with st.container(border=True, key="second-run", gap="xsmall"):
            return _Form(instance, _SECOND, _with_next_seed(first), to_plot=True).settings()


def chosen_second_run(instance: Instance, first: Settings) -> Settings | None:
    """Return the settings of the second run, on any page, or None if it is switched off."""
    is_shown = st.session_state.get(_SECOND_SHOWN)
    return chosen_settings(instance, _SECOND, _with_next_seed(first)) if is_shown else None


def show_second_run(settings: Settings) -> None:
    st.session_state[_SECOND_SHOWN] = True
    change_settings(_SECOND, **vars(settings))


def _with_next_seed(settings: Settings) -> dict[str, Any]:
    return vars(replace(settings, seed=(settings.seed + 1) % (MAX_SEED + 1)))


def algorithms_help() -> str:
    return "\n".join(
        f"- **{algorithm.title}**: {algorithm.summary} *{algorithm.citation}.*"
        + (f" Fidelity is {algorithm.fidelity}." if algorithm.fidelity else "")
        for algorithm in ALGORITHMS.values()
    )


def say_what_does_not_fit(instance: Instance) -> None:
    if unfit := [algorithm for algorithm in ALGORITHMS.values() if not algorithm.fits(instance)]:
        hint = " ".join(
            f"{algorithm.title} {lack_in_words(algorithm.refuses(instance)[0], instance)}." for algorithm in unfit[:1]
        )
        hint += f" Nor can these run: {', '.join(algorithm.title for algorithm in unfit[1:])}."
        st.caption(_LEFT_OUT[min(features_of(instance))], help=literal(hint))


@dataclass(frozen=True)
class _Form:
    instance: Instance
    name: str
    first_values: dict[str, Any]
    to_plot: bool = False
    folded: bool = False  # for someone who wants the answer: all but the goal is out of sight

    def settings(self) -> Settings:
        if not self.folded:
            self._fields()
        else:
            in_view = st.container()
            with st.expander("How it is found"):
                self._fields(in_view)
        return chosen_settings(self.instance, self.name, self.first_values)

    def _fields(self, for_the_goal: AbstractContextManager[object] | None = None) -> None:
        name = self._algorithm()
        algorithm = ALGORITHMS[name]
        if algorithm.has_goal:
            with for_the_goal or nullcontext():
                self._goal()
        st.number_input(
            "Seed", 0, MAX_SEED, help="Decides every lottery. The same seed gives the same run.", **self._field("seed")
        )
        if algorithm.iterates:
            self._iterations(name)
        elif algorithm.has("proposing"):
            self._proposing()
        if algorithm.proves:
            self._time_limit()
        if algorithm.has("base"):
            self._advanced(name)

    def _advanced(self, algorithm: str) -> None:
        with st.expander("Advanced"):
            say_what_does_not_fit(self.instance)
            if not ALGORITHMS[algorithm].on_plateaus:
                self._numbers()
            self._budget()
            self._base(algorithm)
            st.button(
                "Use the paper's values",
                key=f"{self.name}.reset",
                on_click=change_settings,
                args=(self.name,),
                kwargs={name: value for name, value in _DEFAULTS.items() if name not in _IN_PLAIN_VIEW},
            )

    def _field(self, name: str) -> dict[str, Any]:
        """The arguments that tie a widget to one field of ``Settings``."""
        return kept(f"{self.name}.{name}", self.first_values[name])

    def _algorithm(self) -> str:
        offered = [
            name
            for name, algorithm in ALGORITHMS.items()
            if algorithm.fits(self.instance) and (algorithm.plays or not self.to_plot)
        ]
        field = self._field("algorithm")
        if (chosen := st.session_state[field["key"]]) not in offered:
            stand_in = fitting_algorithm(chosen, self.instance)
            change_settings(self.name, algorithm=stand_in if stand_in in offered else Settings.algorithm)
            st.session_state[f"{self.name}-stand-in"] = chosen, stand_in
        wanted, stand_in = st.session_state.get(f"{self.name}-stand-in", (None, None))
        if stand_in == st.session_state[field["key"]] and not ALGORITHMS[wanted].fits(self.instance):
            lack = _CANNOT[ALGORITHMS[wanted].refuses(self.instance)[0]]
            st.info(f"{ALGORITHMS[wanted].title} {lack}, so {ALGORITHMS[stand_in].title} runs.")
        name: str = st.selectbox(
            "Algorithm", offered, format_func=lambda name: ALGORITHMS[name].title, help=algorithms_help(), **field
        )
        if not ALGORITHMS[name].has("base"):  # otherwise it is said under Advanced
            say_what_does_not_fit(self.instance)
        return name

    def _goal(self) -> None:
        offered = [name for name in GOALS if name != EQUAL or self.instance.one_to_one]
        field = self._field("goal")
        if st.session_state[field["key"]] not in offered:
            change_settings(self.name, goal=USUAL_GOAL)
        hint = "\n".join(f"- **{goal.title}**: {goal.meaning}" for goal in GOALS.values())
        st.selectbox("After placing the most", offered, format_func=lambda name: GOALS[name].title, help=hint, **field)

    def _iterations(self, algorithm: str) -> None:
        iterations = st.number_input(
            "Iteration limit",
            0,
            MAX_SUMMED_ITERATIONS,
            value=None,
            step=1000,
            placeholder=f"{ALGORITHMS[algorithm].usual_iterations:,}",
            help="The search stops sooner if nothing is left to gain. Raising the limit continues the same run.",
            **self._field("iterations"),
        )
        if iterations is not None and iterations > (most := most_iterations(algorithm)):
            st.caption(f"In the app this algorithm stops at {most:,}.")

    def _time_limit(self) -> None:
        st.number_input(
            "Time limit, in seconds",
            0.0,
            float(MAX_PROOF_SECONDS),
            value=None,
            step=10.0,
            format="%g",
            placeholder=str(USUAL_PROOF_SECONDS),
            help="How long the solver may look. What it finds in that time depends on the machine.",
            **self._field("time_limit"),
        )

    def _proposing(self) -> None:
        st.radio(
            "Who proposes",
            SIDES,
            format_func=lambda side: literal(capitalised(self.instance.sides[SIDES.index(side)].many)),
            help="In Gale-Shapley the side that proposes gets its best stable matching, and the other side its worst.",
            **self._field("proposing"),
        )

    def _numbers(self) -> None:
        st.number_input(
            "Chance of a disruption",
            0.0,
            1.0,
            step=0.01,
            format="%g",
            help="The paper's $p_d$: how often an iteration reshuffles ties at random although it could adjust one.",
            **self._field("disruption_probability"),
        )
        sides = zip(SIDES, self.instance.sides, "uw", Settings().disrupted(self.instance), strict=True)
        for side, word, symbol, usual in sides:
            st.number_input(
                literal(f"{capitalised(word.many)} per disruption"),
                0,
                MAX_AGENTS,
                value=None,
                placeholder=f"{usual}, as in the paper",
                help=f"The paper's $k_{symbol}$: how many agents of this side have their ties reshuffled.",
                **self._field(f"disrupted_{side}"),
            )
        st.number_input(
            "Smallest expected size, as a share",
            0.0,
            1.0,
            step=0.05,
            format="%g",
            help="The paper's $c$: the share of the first matching's size that the search is expected never to fall "
            "below. It sets how heavily size counts when matchings are compared.",
            **self._field("size_ratio"),
        )

    def _budget(self) -> None:
        st.number_input(
            "Repair budget, in list entries",
            0,
            MAX_ITERATIONS,
            value=None,
            placeholder="Automatic",
            help="The paper's $T$: a repair that examines more than this is given up, and the base algorithm starts "
            f"afresh or, in our searches, the move is undone. "
            f"Automatic is what the base algorithm first examined, and at least {REPAIR_BUDGET_FLOOR}.",
            **self._field("repair_budget"),
        )

    def _base(self, algorithm: str) -> None:
        base, usual = None, str(ALGORITHMS[algorithm].base)
        if self.instance.one_to_one:
            base = st.selectbox(
                "Base algorithm",
                list(BASES),
                index=None,
                format_func=BASES.__getitem__,
                placeholder=f"{BASES[usual]} (usual)",
                help="Finds the first matching, and a new one when a repair is given up. PDB is the fairer of the two.",
                **self._field("base"),
            )
        if (base or usual) == "gs":
            self._proposing()
