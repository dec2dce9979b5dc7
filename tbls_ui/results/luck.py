"""The Luck tab: drawing again to see who depends on the draw, and giving the draw a public name."""

from functools import partial

import streamlit as st

from tbls_core.decisions.kinds import NameTheDraw
from tbls_core.explain.luck import USUAL_DRAWS, Luck, redraws
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.words import counted
from tbls_ui.deciding.steps import deciding, on_work
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.papers.findings import luck_rows, luck_sentences
from tbls_ui.shell.desk import Work
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import Visit, kept
from tbls_ui.shell.wrapped import show_wrapped
from tbls_ui.wording.luck import draw_name_sentence, how_the_name_gives_the_seed

FEWEST_DRAWS = 3  # fewer say too little to be shown
MOST_DRAWS = 200


def current_luck(visit: Visit, outcome: Outcome) -> Luck | None:
    """Return what the draws so far say of this allocation, or None if there are too few."""
    redrawing = visit.search.redrawing
    if not redrawing.draws and not redrawing.job:
        return None
    (first,) = redraws(outcome.history, 1)
    redrawing.turn_to(first)
    redrawing.collect()
    draws = tuple(redrawing.draws.values())
    if len(draws) < FEWEST_DRAWS:
        return None
    return visit.remember("luck", (first, tuple(redrawing.draws)), partial(Luck, outcome.history.instance, draws))


def show_luck(visit: Visit, outcome: Outcome) -> None:
    redrawing = visit.search.redrawing
    if redrawing.job:
        _show_progress(visit, outcome)
    else:
        if redrawing.fault:
            st.error(literal(redrawing.fault))
        if luck := current_luck(visit, outcome):
            _show_sentences(outcome, luck)
            if len(rows := visit.remember("luck rows", (outcome, luck), lambda: luck_rows(outcome, luck))) > 1:
                show_wrapped(rows)
        else:
            st.markdown(
                "Where people have an equal claim, a draw decides. Draw again to see whose result depends on it. "
                "Your allocation stays as it is."
            )
        _offer_to_draw(visit, outcome)
    _show_the_name(visit.work, outcome)


def _show_sentences(outcome: Outcome, luck: Luck) -> None:
    first, *others = map(literal, luck_sentences(outcome, luck))
    st.info("\n\n".join([f"**{first}**", " ".join(others)]))


def _offer_to_draw(visit: Visit, outcome: Outcome) -> None:
    done = len(visit.search.redrawing.draws)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        wanted = st.number_input("Draws", FEWEST_DRAWS, MOST_DRAWS, width=140, **kept("luck.draws", USUAL_DRAWS))
        st.button(
            f"Make {counted(wanted - done, 'more draw')}" if 0 < done < wanted else "Draw again",
            key="luck.start",
            type="primary",
            icon=":material/casino:",
            disabled=done >= wanted,
            help="To draw more, raise the number." if done >= wanted else None,
            on_click=on_work(visit.work, _start, only_as_it_is=True),
        )


def _start(visit: Visit, work: Work) -> None:
    if work is visit.work and work.history.record is not None and not visit.search.redrawing.job:
        visit.search.redrawing.start(redraws(work.history, st.session_state.get("luck.draws", USUAL_DRAWS)))


@st.fragment(run_every=0.5)
def _show_progress(visit: Visit, outcome: Outcome) -> None:
    redrawing, luck = visit.search.redrawing, current_luck(visit, outcome)
    if redrawing.job is None:
        st.rerun()  # so that the table appears, and the papers have the draws
    words = f"{len(redrawing.draws):,} of {redrawing.wanted:,} draws done. You can use the other tabs meanwhile"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(len(redrawing.draws) / redrawing.wanted, words)
        st.button("Cancel", help="The draws that are done are kept.", on_click=redrawing.stop)
    if luck:
        _show_sentences(outcome, luck)


def _show_the_name(work: Work, outcome: Outcome) -> None:
    state = outcome.history.state
    if outcome.hides_names and not state.draw_name:
        return
    st.header("The name of the draw", anchor=False)
    if state.draw_name:
        st.markdown(literal(draw_name_sentence(state.draw_name)))
        st.caption(literal(f"{how_the_name_gives_the_seed(state.draw_name)} The report says so too."))
    elif state.people_were_told:
        st.markdown("The draw has no public name, and it is too late for one: the allocation has been announced.")
    else:
        st.markdown(
            "So that nobody can say that you picked the draw, tell people beforehand what will name it, such as next "
            "Saturday's lottery numbers. Then enter that here. The allocation is made again, and the report prints the "
            "name."
        )
    if state.people_were_told or outcome.hides_names:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = one_line(st.text_input("A public phrase or number", max_chars=200, width=420, key="luck.name"))
        st.button(
            "Allocate with this draw", disabled=not name or name == state.draw_name, **deciding(work, NameTheDraw(name))
        )
