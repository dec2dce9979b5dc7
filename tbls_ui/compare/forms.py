"""The settings of a comparison, in the sidebar."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import streamlit as st

from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.plan import (
    USUAL_SEEDS,
    USUAL_SEEDS_FOR_EACH_FILE,
    AnyPlan,
    FilesPlan,
    Plan,
    contenders,
    grid,
    in_the_same_time,
    split_by_fit,
    usual_algorithms,
    with_our_searches,
)
from tbls_core.experiments.presets import PRESETS, Configuration, Preset
from tbls_core.experiments.rows import Generated
from tbls_core.experiments.values import parse_values
from tbls_core.model.errors import InputError
from tbls_core.model.features import features_of
from tbls_core.model.goals import GOALS, USUAL_GOAL
from tbls_core.model.limits import MAX_SEED
from tbls_core.runs.settings import Settings
from tbls_ui.compare.instances import instances_box, show_left_out
from tbls_ui.shell.limits import MAX_PAGE_RUNS, MAX_SAME_SECONDS, require_comparable
from tbls_ui.shell.session import Visit, kept
from tbls_ui.shell.settings_form import algorithms_help, say_what_does_not_fit

# For each preset, the number of instances of each configuration that takes about a minute on two cores.
_USUAL_INSTANCES = {
    "smti-small": 3,
    "smti-large": 2,
    "hrt-small": 15,
    "hrt-large": 8,
    "smti-scalability": 15,
    "hrt-scalability": 25,
}
_LIST = "Several values go with commas between, and `0.1:0.5:0.1` is a range with its step."
_AXES = {
    "n": ("Agents (n)", "The number on the left side."),
    "m": ("Hospitals (m)", "They share n places evenly."),
    "p1": ("Missing pairs (p1)", "The chance that a pair is unacceptable."),
    "p2": ("Ties (p2)", "The chance that a tie starts."),
    "ties": ("Tie lengths", "`short` is Geom(p2), and `long` is Geom(1 − p2)."),
    "left_capacity": (
        "Places each",
        "How many partners each agent on the left takes. Above 1, fewer algorithms can run.",
    ),
}
_PARAMETERS = {
    "disruption_probability": ("Chance of a disruption", "The paper's $p_d$.", "0.05"),
    "disrupted_left": ("Left agents per disruption", "The paper's $k_u$.", "1, or 5 if large"),
    "disrupted_right": ("Right agents per disruption", "The paper's $k_w$.", "1, or 5 if large SMTI"),
    "size_ratio": ("Smallest expected size", "The paper's $c$, a share of the first matching's size.", "0.9"),
    "repair_budget": ("Repair budget", "The paper's $T$, in list entries.", "Automatic"),
    "base": ("Base algorithm", "`gs` is Gale-Shapley, and `pdb` is PDB.", "gs; pdb for TBLS-E"),
    "goal": ("Goal of the best allocation", f"Of {', '.join(f'`{goal}`' for goal in GOALS)}.", USUAL_GOAL),
}


class _Shared(NamedTuple):
    """What every form asks besides its instances and algorithms."""

    texts: dict[str, str]  # by parameter: its values, as they were typed
    seconds: float | None  # for each run, if all get the same time
    first_seed: int

    def contenders(self, algorithms: list[str], preset: Preset | None = None) -> tuple[Settings, ...]:
        settings = contenders(algorithms, _parsed(self.texts), preset)
        return settings if self.seconds is None else in_the_same_time(settings, self.seconds)


def on_instance(visit: Visit) -> AnyPlan | InputError:
    """Show the form for the instance in use. Like the others, it returns its plan, or why that cannot be run."""
    instance = visit.instance
    with st.sidebar:
        fitting = [name for name, algorithm in ALGORITHMS.items() if algorithm.fits(instance)]
        features = features_of(instance)
        usual = with_our_searches(usual_algorithms(features))
        algorithms = _algorithms(f"algorithms.{sorted(map(int, features))}", fitting, usual)
        say_what_does_not_fit(instance)
        seeds = st.number_input(
            "Seeds", 1, MAX_PAGE_RUNS, help="How often each algorithm runs.", **kept("compare.seeds", USUAL_SEEDS)
        )
        shared = _shared("instance", None)
    return _plan(lambda: Plan(instance, shared.contenders(algorithms), seeds, shared.first_seed, _recipe(visit)))


def _recipe(visit: Visit) -> Generated | None:
    """The arguments that generated the instance in use, unless it has been edited since."""
    work = visit.work
    if work.recipe is None or visit.instance is not work.history.base or work.history.state.files:
        return None
    shape = {name: value for name, value in work.recipe.items() if name != "seed"}
    shape["left_capacity"] = shape.get("left_capacity") or 1
    return Generated(Configuration(**shape), work.recipe["seed"])


def on_files(visit: Visit) -> AnyPlan | InputError | None:
    """Show the form for uploaded files, and name those that are left out. Returns ``None`` while there is none."""
    hint = "Each file is one whole instance. Files that make up one instance together go on the Instance page."
    instances_box(visit, "Instances", hint)
    files, unreadable = visit.comparison.instances.files, visit.comparison.instances.left_out
    if not files:
        show_left_out(unreadable)
        st.info("Upload instances in the sidebar, one in each file. You can select a whole folder's files at once.")
        return None
    with st.sidebar:
        features = {feature for file in files for feature in file.features}
        usual = with_our_searches(usual_algorithms(features))
        algorithms = _algorithms(f"files.algorithms.{sorted(map(int, features))}", list(ALGORITHMS), usual)
        hint = "How often each algorithm runs on each instance."
        seeds = st.number_input(
            "Seeds", 1, MAX_PAGE_RUNS, help=hint, **kept("compare.files.seeds", USUAL_SEEDS_FOR_EACH_FILE)
        )
        shared = _shared("files", None)
    unfit: dict[str, str] = {}

    def make() -> FilesPlan:
        settings = shared.contenders(algorithms)
        fitting, reasons = split_by_fit(files, settings)
        if not fitting:
            raise InputError(*(f"{name}: {reason}" for name, reason in reasons.items()))
        unfit.update(reasons)
        return FilesPlan(fitting, settings, seeds, shared.first_seed)

    plan = _plan(make)
    show_left_out(unreadable | unfit)
    return plan


def over_generated() -> AnyPlan | InputError:
    with st.sidebar:
        name = st.selectbox(
            "The paper's experiment",
            list(PRESETS),
            format_func=lambda name: PRESETS[name].title,
            help="\n".join(f"- **{preset.title}**: {preset.scope}" for preset in PRESETS.values()),
            **kept("compare.preset", "smti-large"),
        )
        preset = PRESETS[name]
        count = st.number_input(
            "Instances of each configuration",
            1,
            MAX_PAGE_RUNS,
            help="The paper has 100. The number first offered takes about a minute on two cores.",
            **kept(f"compare.{name}.instances", _USUAL_INSTANCES[name]),
        )
        with st.expander("Change the instances"):
            axes = {axis: _text(f"{name}.{axis}", *words, _usual(preset, axis)) for axis, words in _AXES.items()}
        algorithms = _algorithms(f"{name}.algorithms", list(ALGORITHMS), (*preset.algorithms, "tbls-plus"))
        shared = _shared(name, preset.iterations)
    return _plan(
        lambda: Plan(grid(_parsed(axes), preset), shared.contenders(algorithms, preset), count, shared.first_seed)
    )


def _algorithms(key: str, options: list[str], usual: Sequence[str]) -> list[str]:
    return st.multiselect(
        "Algorithms",
        options,
        format_func=lambda name: ALGORITHMS[name].title,
        help=algorithms_help(),
        **kept(f"compare.{key}", list(usual)),
    )


def _shared(form: str, iterations: int | None) -> _Shared:
    hint = (
        "For size and cost the paper gives TBLS 3,000, LTIU, AS and MCS 50,000, and HR and MCA 5,000. "
        "To compare times it gives them all 3,000."
    )
    usual = "As in the paper" if iterations is None else str(iterations)
    texts, seconds = {}, None
    fair = "One algorithm's iteration can be far more work than another's. This gives every search the same time."
    if st.toggle("The same time for all", help=fair, **kept(f"compare.{form}.timed", False)):
        longest = float(MAX_SAME_SECONDS)
        seconds = st.number_input(
            "Seconds for each run", 0.01, longest, step=0.1, **kept(f"compare.{form}.seconds", 0.2)
        )
    else:
        texts["iterations"] = _text(f"{form}.iterations", "Iteration limit", hint, usual)
    with st.expander("Advanced"):
        st.caption("Give TBLS's parameters several values to compare them.")
        texts |= {name: _text(f"{form}.{name}", *words) for name, words in _PARAMETERS.items()}
        hint = "The runs have this seed, the next, and so on."
        first_seed = st.number_input("First seed", 0, MAX_SEED, help=hint, **kept(f"compare.{form}.seed", 0))
    return _Shared(texts, seconds, first_seed)


def _text(key: str, label: str, meaning: str, usual: str) -> str:
    text: str = st.text_input(
        label, max_chars=500, placeholder=usual, help=f"{meaning} {_LIST}", **kept(f"compare.{key}", "")
    )
    return text


def _usual(preset: Preset, axis: str) -> str:
    """The preset's values for one axis, as they would be typed."""
    values = list(dict.fromkeys(getattr(configuration, axis) for configuration in preset.configurations))
    if axis == "p1" and preset.list_length:
        return f"(n − {preset.list_length}) / n"
    if len(values) > 3:
        return f"{values[0]:g}:{values[-1]:g}:{values[1] - values[0]:g}"
    return "None: one-to-one" if values == [None] else ", ".join(map(str, values))


def _parsed(texts: dict[str, str]) -> dict[str, list[Any]]:
    return {name: parse_values(name, text) for name, text in texts.items() if text.strip()}


def _plan(make: Callable[[], AnyPlan]) -> AnyPlan | InputError:
    """The plan, if it can be made and is within the page's limits, or else the error."""
    try:
        plan = make()
        if isinstance(plan, FilesPlan):
            # The limits are on the number of runs and on the largest instance, so this plan stands in for it.
            largest = max(plan.files, key=lambda file: file.pairs)
            require_comparable(Plan(largest.load(), plan.contenders, plan.repeats * len(plan.files)))
        else:
            require_comparable(plan)
    except InputError as error:
        return error
    return plan
