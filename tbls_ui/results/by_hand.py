"""What the organiser does to a result by hand: moving someone, and offering the empty seats."""

import streamlit as st

from tbls_core.explain.obstacles import Obstacle, obstacles
from tbls_core.explain.seats import offers
from tbls_core.model.allocation import Allocation, How, Seating
from tbls_core.model.words import capitalised
from tbls_core.runs.project import Step
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.parts import key_for, show_wrapped
from tbls_ui.results.tables import Rows
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.session import Visit
from tbls_ui.wording.rules import HOW, overruled

_NOWHERE = "\0"  # which is no name


def show_by_hand(visit: Visit, outcome: Outcome) -> None:
    moving, offering = st.columns([3, 2], gap="large")
    with moving:
        _show_moving(visit, outcome)
    with offering:
        _show_offers(visit, outcome)
    if steps := visit.project.steps_for(outcome.result):
        st.header("Done by hand", anchor=False)
        rows: Rows = [[name, place or "No place", HOW[how]] for step in steps for name, place, how in step]
        show_wrapped([[*(capitalised(side.one) for side in visit.instance.sides), "How"], *rows])
        st.caption(
            "**Undo** takes back the last. They belong to this result; once it is announced, they outlast changes."
        )
    elif visit.project.steps and not visit.project.announced:
        st.caption(
            "What you did by hand was to another result. It comes back with that result's goal, or with **Undo**."
        )


def _take(visit: Visit, outcome: Outcome, step: Step) -> None:
    visit.amend(visit.project.with_step(outcome.result, step))


def _show_moving(visit: Visit, outcome: Outcome) -> None:
    allocation, instance = outcome.named, visit.instance
    st.header("Move someone", anchor=False)
    first, second = st.columns(2)
    name = first.selectbox("Move", instance.left, None, key=key_for(instance, "mover"))

    def with_its_seats(place: str) -> str:
        agent = instance.numbers[1].get(place)
        return (
            "No place"
            if agent is None
            else f"{place} ({allocation.loads[agent]:,} of {instance.lists.capacity[agent]:,})"
        )

    key = key_for(instance, f"target.{len(visit.earlier)}")
    place = second.selectbox("To", [*instance.right, _NOWHERE], None, with_its_seats, key=key)
    if name is None or place is None:
        if len(outcome.objections):
            st.markdown("**As it stands**, these could object:")
            show_wrapped(_objection_rows(allocation))
        return
    step = (Seating(name, None if place == _NOWHERE else place, How.BY_HAND),)
    after = allocation.after(step)
    if broken := overruled(after):
        st.warning(bullets(broken[:10]))
    rows = _objection_rows(after)
    st.markdown("These could then object:" if rows[1:] else "Nobody could object.")
    if rows[1:]:
        show_wrapped(rows)
    is_there = (after.place == allocation.place).all()
    st.button("Make this move", type="primary", disabled=bool(is_there), on_click=_take, args=(visit, outcome, step))


def _objection_rows(allocation: Allocation) -> Rows:
    instance, lists, kinds = allocation.instance, allocation.instance.written, obstacles(allocation)
    rows: Rows = [[capitalised(instance.sides[0].one), "Has", "Would rather have", "Which"]]
    for pair in (kinds >= Obstacle.HAS_ROOM).nonzero()[0].tolist():
        name, has, _ = allocation.seatings[lists.owner[pair]]
        ground = "has room" if kinds[pair] == Obstacle.HAS_ROOM else "ranks them above someone whom it has"
        rows.append([name, has or "No place", instance.names[lists.other[pair]], ground])
    return rows


def _show_offers(visit: Visit, outcome: Outcome) -> None:
    allocation, (left, right) = outcome.named, visit.instance.sides
    st.header("Offer the empty seats", anchor=False)
    waiting = len(allocation.place) - allocation.size
    step = visit.remember("offers", outcome, lambda: offers(allocation, outcome.result.settings.seed))
    if not step:
        st.markdown("No empty seat is open to those who are left out." if waiting else "Nobody is left out.")
        return
    st.markdown(literal(f"Left out: {left.count(waiting)}. Seats that nobody wanted can go to {len(step):,}."))
    show_wrapped([[capitalised(left.one), capitalised(right.one)], *([name, place] for name, place, _ in step)])
    hint = "They are marked as offers wherever they appear. Those under their minimum are filled first."
    st.button("Offer these seats", help=hint, on_click=_take, args=(visit, outcome, step))
