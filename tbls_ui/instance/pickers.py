"""Two ways to get an instance: a sample and the generator. Bad input leaves the current one in place."""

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

_FIRST_TAB, _WANTS_UPLOAD = "instance.first-tab", "instance.wants-upload"
_TIE_RULES = {"short": "Geom(p2): short when there are many", "long": "Geom(1 − p2): long when there are many"}


def show_faults(lead: str, error: InputError) -> None:
    """For a tab that has no questions or options. What they would settle is left to the Upload tab."""
    faults = error.summary()
    lines = bullets(list(map(without_options, faults)))
    needs_upload = any(is_question(fault) or without_options(fault) != fault for fault in faults)
    hint = (
        "\n\nUnder **Upload**, the same text can be pasted, and such things settled by a click." if needs_upload else ""
    )
    st.error(f"{literal(lead)} The current instance is unchanged.\n\n{lines}{hint}")


def open_at_upload() -> None:
    """For a page that is about to switch to this one."""
    st.session_state[_WANTS_UPLOAD] = True


def first_tab(visit: Visit) -> str:
    """Whoever comes back to the page finds their files. It must not change while they stay, or the tabs would jump."""
    if visit.has_just_come or _FIRST_TAB not in st.session_state:
        wants_upload = st.session_state.pop(_WANTS_UPLOAD, False)
        st.session_state[_FIRST_TAB] = "Upload" if wants_upload or visit.desk.with_files else "Samples"
    tab: str = st.session_state[_FIRST_TAB]
    return tab


def sample_picker(visit: Visit) -> None:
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


def offer_to_go_back(visit: Visit, where: str) -> None:
    """To each allocation of the visitor's own that was set aside."""
    for work in visit.desk.set_aside:
        label = literal(f"Back to “{work.title}”")
        st.button(label, key=f"back.{where}.{work.id}", on_click=on_work(work, Visit.turn_to))


def _preset_values(name: str) -> dict[str, Any]:
    values = asdict(PRESETS[name].typical)
    return values | {"preset": name, "hospitals": values["m"] is not None, "m": values["m"] or 10}


def _apply_preset() -> None:
    values = _preset_values(st.session_state["generate.preset"])
    st.session_state.update({f"generate.{name}": value for name, value in values.items()})


def _kept(name: str) -> dict[str, Any]:
    return kept(f"generate.{name}", (_preset_values("smti-small") | {"seed": 0})[name])


def generator_form(visit: Visit) -> None:
    st.selectbox(
        "Start from one of the paper's settings",
        list(PRESETS),
        format_func=lambda name: PRESETS[name].title,
        help="\n".join(f"- **{preset.title}**: {preset.scope}" for preset in PRESETS.values()),
        on_change=_apply_preset,
        **_kept("preset"),
    )
    hospitals = st.toggle("Hospitals with capacities (HRT)", **_kept("hospitals"))
    first, second = st.columns(2)
    n = first.number_input(
        "Residents (n)" if hospitals else "Couples (n)",
        1,
        MAX_PAGE_AGENTS,
        help="The number of agents on the left side. A one-to-one instance has as many on the right.",
        **_kept("n"),
    )
    m = second.number_input(
        "Hospitals (m)", 1, MAX_PAGE_AGENTS, disabled=not hospitals, help="They share n places evenly.", **_kept("m")
    )
    chance: dict[str, Any] = {"min_value": 0.0, "max_value": 1.0, "format": "%g"}
    p1 = first.number_input(
        "Missing pairs (p1)", step=0.01, help="The chance that a pair is unacceptable.", **chance, **_kept("p1")
    )
    p2 = second.number_input("Ties (p2)", step=0.1, help="The chance that a tie starts.", **chance, **_kept("p2"))
    ties = st.radio("Tie lengths", TIE_RULES, format_func=_TIE_RULES.__getitem__, **_kept("ties"))
    each, first, second = st.columns(3, vertical_alignment="bottom")
    hint = "How many partners each agent on the left takes. The other side's capacities grow with it."
    left_capacity = each.number_input("Places each", 1, MAX_CAPACITY, help=hint, **_kept("left_capacity"))
    seed = first.number_input("Seed", 0, MAX_SEED, help="The same seed gives the same instance.", **_kept("seed"))
    if not second.button("Generate", type="primary", width="stretch"):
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
