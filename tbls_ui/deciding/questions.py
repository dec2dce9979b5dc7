"""What stands between the files and an instance, as questions that a click answers."""

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from tbls_core.files.uploads import Upload
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.faults import Fault
from tbls_core.model.errors import InputError, shown
from tbls_core.model.instance import Instance
from tbls_core.model.words import joined
from tbls_ui.deciding.steps import on_work, read, take
from tbls_ui.shell import events
from tbls_ui.shell.desk import Work
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.session import Visit

_ASKED_AT_ONCE = 6
_FEWEST_TO_ACCEPT_TOGETHER = 3  # suggested spellings
_QUOTED = 120  # characters of a question, in the list of decisions


def is_question(text: str) -> bool:
    return isinstance(text, Fault) and bool(text.answers or text.respell or text.to_order)


def questions_in(upload: Upload) -> list[Fault]:
    """Return the questions that stop the reading or, once it succeeds, those that may go unanswered."""
    instance, texts = upload.attempt.found, tuple(upload.attempt.faults)
    if isinstance(instance, Instance):
        texts = instance.warnings[: len(instance.warnings) - len(instance.dropped)]
    return [text for text in texts if isinstance(text, Fault) and is_question(text)]


def answer(work: Work, in_words: str, *changes: Mapping[str, Any], cause: Hashable = None) -> None:
    """Request these changes to the reading, from within a callback. ``in_words`` is for the list of decisions.

    They are dropped if they change nothing, or if the question with this ``cause`` is no longer open.
    """

    def act(visit: Visit, current: Work) -> None:
        upload = read(current)
        if cause is not None and cause not in {question.cause for question in questions_in(upload)}:
            return
        if any(change.get("table", -1) >= len(upload.tops) for change in changes):
            return
        decision = upload.answering(in_words, *changes)
        if decision.answers != current.state_in_hand.answers:
            take(visit, current, [decision])

    on_work(work, act)()


def show_questions(work: Work, upload: Upload) -> None:
    """Show the upload's questions with their answers, and any faults that no click can mend."""
    if plain := [fault for fault in upload.attempt.faults if not is_question(fault)]:
        names = joined([file.name for file in upload.files])
        st.error(f"{literal(names)} could not be read.\n\n{bullets(InputError(*plain).summary())}")
    questions = questions_in(upload)
    likely = [question for question in questions if _suggests_a_spelling(question)]
    if len(likely) >= _FEWEST_TO_ACCEPT_TOGETHER:
        in_words = f"Accepted {len(likely)} suggested spellings"
        changes = [question.answers[0].change for question in likely]
        st.button(
            f"Accept all {len(likely)} suggested spellings",
            key=events.key_of("accept", changes),
            on_click=partial(answer, work, in_words, *changes, cause=likely[0].cause),
        )
    for position, question in enumerate(questions[:_ASKED_AT_ONCE]):
        with st.container(border=True, key=f"question-{position}", gap="xsmall"):
            st.markdown(f":material/help: {literal(question.question)}")
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                _offer_answers(work, question)
            if question.to_order:
                order_words(work, question.to_order, (), "scale")
    if len(questions) > _ASKED_AT_ONCE:
        st.caption(f"And {len(questions) - _ASKED_AT_ONCE:,} more after these.")


def _suggests_a_spelling(question: Fault) -> bool:
    return bool(question.answers) and question.answers[0].label.startswith("Yes: '")


def _offer_answers(work: Work, question: Fault) -> None:
    asked = question.question if len(question.question) <= _QUOTED else f"{question.question[:_QUOTED]}…"
    for label, change in question.answers:
        st.button(
            literal(label),
            key=events.key_of("answer", question.question, label, change),
            on_click=partial(answer, work, f"Answered “{label}” to “{asked}”", change, cause=question.cause),
        )
    if question.respell:
        st.text_input(
            literal(f"What was meant by {question.respell}"),
            placeholder="Or type what was meant",
            label_visibility="collapsed",
            width=200,
            **events.field(events.key_of("respell", question.question), "", partial(_respell, work, question)),
        )


def order_words(work: Work, words: Sequence[str], now: Sequence[str], name: str) -> None:
    """A menu in which the words of a scale are picked in order, and a button that takes that order."""
    key = events.key_of("words", name, words, now)

    def use() -> None:
        if order := list(st.session_state[key]):
            answer(work, f"Ranked the words as {', then '.join(order)}", {"scale": order})

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        chosen = [word for ranked in now for word in words if folded(word) == folded(ranked)]
        st.multiselect("The acceptable words, best first", words, chosen, key=key, placeholder="Pick them in order")
        st.button("Use this order", key=f"{key}.use", on_click=use)


def _respell(work: Work, question: Fault, typed: str) -> None:
    if meant := typed.strip():
        in_words = f"Said that {shown(question.respell)} means {shown(meant)}"
        answer(work, in_words, {"renamed": {question.respell: meant}}, cause=question.cause)
