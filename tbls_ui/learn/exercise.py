"""The exercise that ends a lesson."""

import streamlit as st

from tbls_core.teaching.exercises import MAX_EXERCISE
from tbls_ui.learn import parts
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.session import EXERCISE, kept


def show_exercise(topic: str) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.header("Exercise", anchor=False)
        number = st.number_input(
            "Exercise number",
            0,
            MAX_EXERCISE,
            help="The same number gives everyone the same exercise, and the page's address includes it. "
            "For a different one each, let students enter their own numbers.",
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
        with st.form(f"answer.{topic}.{number}", border=False):
            question = f"**{literal(task.question)}**"
            if task.several:
                st.markdown(f"{question} Tick all that apply.")
                with st.container(horizontal=True):
                    chosen = {option for option in task.options if st.checkbox(option)}
            else:
                chosen = {st.radio(question, list(task.options), index=None, horizontal=True) or ""} - {""}
            checked = st.form_submit_button("Check my answer", type="primary")
        if checked and not chosen:
            st.info("Choose an answer first.")
        elif checked and (mistakes := task.mistakes(chosen)):
            st.error(f"**Not yet.**\n\n{bullets(mistakes)}")
        elif checked:
            st.success(f"**Right.**\n\n{bullets([task.options[option] for option in sorted(chosen)])}")
