"""What stands between an upload and an instance, as questions that a click answers."""

from collections.abc import Sequence

import streamlit as st

from tbls_core.model.drafts.faults import Fault
from tbls_core.model.errors import InputError
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.uploads import Upload

_ASKED_AT_ONCE = 6


def is_question(text: str) -> bool:
    return isinstance(text, Fault) and bool(text.answers or text.respell)


def show_faults(upload: Upload, names: str, faults: Sequence[str]) -> None:
    if plain := [fault for fault in faults if not is_question(fault)]:
        st.error(f"{literal(names)} could not be read.\n\n{bullets(InputError(*plain).summary())}")
    ask(upload, faults)


def ask(upload: Upload, texts: Sequence[str]) -> None:
    questions = [text for text in texts if isinstance(text, Fault) and is_question(text)]
    likely = [
        each.answers[0].change for each in questions if each.answers and each.answers[0].label.startswith("Yes: '")
    ]
    if len(likely) > 2:
        st.button(f"Accept all {len(likely)} suggested spellings", on_click=upload.change, args=tuple(likely))
    for at, question in enumerate(questions[:_ASKED_AT_ONCE]):
        with st.container(border=True, key=f"question-{at}", gap="xsmall"):
            st.markdown(f":material/help: {literal(question.question)}")
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                for number, (label, change) in enumerate(question.answers):
                    st.button(
                        literal(label), key=upload.key("answer", at, number), on_click=upload.change, args=(change,)
                    )
                if question.respell:
                    _typed_answer(upload, question.respell, upload.key("respell", at))
    if len(questions) > _ASKED_AT_ONCE:
        st.caption(f"And {len(questions) - _ASKED_AT_ONCE:,} more after these.")


def _typed_answer(upload: Upload, written: str, key: str) -> None:
    st.text_input(
        literal(f"What was meant by {written}"),
        placeholder="Or type what was meant",
        label_visibility="collapsed",
        key=key,
        on_change=lambda: upload.change({"renamed": {written: st.session_state[key].strip()}}),
        width=200,
    )
