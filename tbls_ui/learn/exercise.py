"""The exercise that ends a lesson.

The mark (right or not yet) is shown only while the answer that was checked is still the one chosen.
"""

from typing import NamedTuple
from uuid import uuid4

import streamlit as st

from tbls_core.teaching.exercises import MAX_EXERCISE
from tbls_core.teaching.question import Exercise
from tbls_ui.learn import parts
from tbls_ui.learn.scrolling import bring_into_view
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.session import EXERCISE, kept


class _Check(NamedTuple):
    """One press of "Check my answer"."""

    answer: set[str]
    token: str  # new for each press, so that the page scrolls to the mark once


def show_exercise(topic: str) -> None:
    """Draw the lesson's exercise, with a field to choose its number."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.header("Exercise", anchor=False)
        number = st.number_input(
            "Exercise number",
            0,
            MAX_EXERCISE,
            help="The same number gives everyone the same exercise, and the page's address includes it. "
            "To give each student a different exercise, let them enter their own numbers.",
            width=180,
            **kept(EXERCISE, 1),
        )
    task = parts.exercise(topic, number)
    picture, beside = st.columns(2)
    with picture:
        matching = parts.NO_PAIRS if task.matching is None else task.matching
        parts.graph(task.instance, matching, "exercise-graph", order=task.order)
    with beside:
        parts.lists(task.instance, task.order)
        _ask(task, f"answer.{topic}.{number}")


@st.fragment  # so that a tick does not wait for the whole lesson to be drawn again
def _ask(task: Exercise, key: str) -> None:
    """Draw the question, the button that checks the answer, and the mark."""
    with st.container(key="answer"):
        chosen = _choose(task, key)
    checks: dict[str, _Check] = st.session_state.setdefault("lesson.checks", {})
    if st.button("Check my answer", type="primary", key=f"check.{key}"):
        checks[key] = _Check(chosen, uuid4().hex)
    if key in checks and checks[key].answer != chosen:
        del checks[key]
    with st.container(key="mark"):
        if key in checks:
            _show_mark(task, chosen)
            bring_into_view("mark", checks[key].token)


def _choose(task: Exercise, key: str) -> set[str]:
    """Draw the question's options, and return the labels of those that are chosen."""
    question = f"**{literal(task.question)}**"
    if not task.several:
        option = st.radio(question, list(task.options), index=None, horizontal=True, **kept(key, None))
        return set() if option is None else {option}
    st.markdown(f"{question} Tick all that apply.")
    with st.container(horizontal=True):
        return {option for option in task.options if st.checkbox(option, **kept(f"{key}.{option}", False))}


def _show_mark(task: Exercise, chosen: set[str]) -> None:
    if not chosen:
        st.info("Choose an answer first.")
    elif mistakes := task.mistakes(chosen):
        st.error(f"**Not yet.**\n\n{bullets(mistakes)}")
    else:
        st.success(f"**Right.**\n\n{bullets([task.options[option] for option in sorted(chosen)])}")
