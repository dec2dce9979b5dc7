"""The tabs "Samples" and "Generate", and the helpers that all the tabs share."""

from dataclasses import asdict
from typing import Any

import streamlit as st

from tbls_core import InstanceError
from tbls_core.experiments.presets import PRESETS
from tbls_core.files.samples import SAMPLES, load_sample, sample_name
from tbls_core.model.errors import InputError
from tbls_core.model.generator import TIE_RULES
from tbls_core.model.limits import MAX_CAPACITY, MAX_SEED
from tbls_ui.deciding.questions import is_question
from tbls_ui.deciding.steps import on_work
from tbls_ui.shell.generating import generated
from tbls_ui.shell.limits import MAX_PAGE_AGENTS
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.session import Visit, kept
from tbls_ui.wording.reading import without_options

# Keys in the session state.
_FIRST_TAB = "instance.first-tab"
_WANTS_UPLOAD = "instance.wants-upload"

_FIRST_PRESET = "smti-small"
_DEFAULT_HOSPITALS = 10  # shown in the disabled field while the preset has no hospitals
_TIE_RULE_LABELS = {
    "short": "Geom(p2): the more ties, the shorter they are",
    "long": "Geom(1 − p2): the more ties, the longer they are",
}


def show_faults(lead: str, error: InputError) -> None:
    """Show an error on a tab that has no options and cannot ask questions. ``lead`` is the first sentence."""
    faults = error.summary()
    message = f"{literal(lead)} The current instance is unchanged.\n\n{bullets(list(map(without_options, faults)))}"
    if any(is_question(fault) or without_options(fault) != fault for fault in faults):
        message += "\n\nYou can also paste the same text under **Upload**, which has buttons to settle this."
    st.error(message)


def open_at_upload() -> None:
    """Make the Instance page open at its Upload tab. Another page calls this just before it switches there."""
    st.session_state[_WANTS_UPLOAD] = True


def first_tab(visit: Visit) -> str:
    """The tab at which the page opens: Upload for a visitor who has files, and otherwise Samples.

    It is decided when the visitor arrives. If it changed while they stayed, the tabs would jump.
    """
    if visit.has_just_come or _FIRST_TAB not in st.session_state:
        wants_upload = st.session_state.pop(_WANTS_UPLOAD, False)
        st.session_state[_FIRST_TAB] = "Upload" if wants_upload or visit.desk.with_files else "Samples"
    tab: str = st.session_state[_FIRST_TAB]
    return tab


def sample_picker(visit: Visit) -> None:
    """Draw the tab "Samples"."""
    # The widget follows the current instance, however that was chosen.
    st.session_state.sample = sample_name(visit.instance)
    st.radio(
        "Sample",
        SAMPLES,
        index=None,
        format_func=lambda name: literal(load_sample(name).title),
        key="sample",
        on_change=_choose_the_sample,
        args=(visit,),
        label_visibility="collapsed",
    )
    offer_to_go_back(visit, "samples")


def _choose_the_sample(visit: Visit) -> None:
    name = st.session_state.sample
    if name is not None and name != sample_name(visit.instance):
        visit.choose(load_sample(name))


def offer_to_go_back(visit: Visit, tab: str) -> None:
    """Draw a button for each of the visitor's allocations that was set aside. ``tab`` makes the keys unique."""
    for work in visit.desk.set_aside:
        label = literal(f"Back to “{work.title}”")
        st.button(label, key=f"back.{tab}.{work.id}", on_click=on_work(work, Visit.turn_to))


def _preset_values(preset: str) -> dict[str, Any]:
    """The value of each of the generator's fields, apart from the seed, in this preset."""
    values = asdict(PRESETS[preset].typical)
    return values | {"preset": preset, "hospitals": values["m"] is not None, "m": values["m"] or _DEFAULT_HOSPITALS}


def _apply_preset() -> None:
    values = _preset_values(st.session_state["generate.preset"])
    st.session_state.update({f"generate.{name}": value for name, value in values.items()})


def _field(name: str) -> dict[str, Any]:
    """The arguments that make one of the generator's fields keep its value between pages."""
    defaults = _preset_values(_FIRST_PRESET) | {"seed": 0}
    return kept(f"generate.{name}", defaults[name])


def generator_form(visit: Visit) -> None:
    """Draw the tab "Generate"."""
    st.selectbox(
        "Start from one of the paper's settings",
        list(PRESETS),
        format_func=lambda name: PRESETS[name].title,
        help="\n".join(f"- **{preset.title}**: {preset.scope}" for preset in PRESETS.values()),
        on_change=_apply_preset,
        **_field("preset"),
    )
    hospitals = st.toggle("Hospitals with capacities (HRT)", **_field("hospitals"))
    left, right = st.columns(2)
    n = left.number_input(
        "Residents (n)" if hospitals else "Couples (n)",
        1,
        MAX_PAGE_AGENTS,
        help="The number of agents on the left side. A one-to-one instance has as many on the right.",
        **_field("n"),
    )
    m = right.number_input(
        "Hospitals (m)",
        1,
        MAX_PAGE_AGENTS,
        disabled=not hospitals,
        help="The n seats are shared evenly among the hospitals.",
        **_field("m"),
    )
    probability: dict[str, Any] = {"min_value": 0.0, "max_value": 1.0, "format": "%g"}
    p1 = left.number_input(
        "Missing pairs (p1)", step=0.01, help="The chance that a pair is unacceptable.", **probability, **_field("p1")
    )
    p2 = right.number_input("Ties (p2)", step=0.1, help="The chance that a tie starts.", **probability, **_field("p2"))
    ties = st.radio("Tie lengths", TIE_RULES, format_func=lambda rule: _TIE_RULE_LABELS[rule], **_field("ties"))
    capacity_column, seed_column, button_column = st.columns(3, vertical_alignment="bottom")
    hint = "How many partners each agent on the left takes. The capacities on the right grow to match."
    left_capacity = capacity_column.number_input("Places each", 1, MAX_CAPACITY, help=hint, **_field("left_capacity"))
    seed = seed_column.number_input(
        "Seed", 0, MAX_SEED, help="The same seed gives the same instance.", **_field("seed")
    )
    if not button_column.button("Generate", type="primary", width="stretch"):
        return
    try:
        recipe = {"n": n, "m": m if hospitals else None, "p1": p1, "p2": p2, "ties": ties, "seed": seed}
        if left_capacity != 1:
            recipe["left_capacity"] = left_capacity
        visit.choose(generated(recipe), recipe=recipe)
    except InstanceError as error:
        show_faults("Nothing was generated.", error)
    else:
        st.rerun()
