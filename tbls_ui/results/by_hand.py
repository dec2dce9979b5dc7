"""Manual seats: moving someone by hand, offering the empty seats, and taking either back."""

import streamlit as st

from tbls_core.decisions.kinds import GiveSeats, TakeBack
from tbls_core.explain.obstacles import Obstacle, obstacles
from tbls_core.explain.offers import offers
from tbls_core.model.allocation import HOW_PLACED, Allocation, How, Seat
from tbls_core.model.words import capitalised
from tbls_ui.deciding.steps import deciding
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.parts import key_for
from tbls_ui.results.tables import Rows
from tbls_ui.shell import events
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.session import Visit
from tbls_ui.shell.wrapped import show_wrapped
from tbls_ui.wording.rules import overruled

_NOWHERE = "\0"  # which is no name
_WITH_BUTTONS = 20  # manual seats; of more, one is chosen from a menu


def show_by_hand(visit: Visit, outcome: Outcome) -> None:
    moving, offering = st.columns([3, 2], gap="large")
    with moving:
        _show_moving(visit, outcome)
    with offering:
        _show_offers(visit, outcome)
    if manual := [seat for seat in outcome.allocation.seats if seat.how.is_manual]:
        _show_manual_seats(visit, manual)


def _show_manual_seats(visit: Visit, manual: list[Seat]) -> None:
    st.header("Done by hand", anchor=False)
    st.caption("These stay through every other change until you take them back.")
    if len(manual) > _WITH_BUTTONS:
        rows: Rows = [[student, place or "No place", HOW_PLACED[how]] for student, place, how in manual]
        show_wrapped([[*(capitalised(side.one) for side in visit.instance.sides), "How"], *rows])
        chosen = st.selectbox("Take back that of", [seat.student for seat in manual], None, width=320)
        manual = [seat for seat in manual if seat.student == chosen]
    for student, place, how in manual:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, width=720):
            words = literal(f"{place or 'No place'} ({HOW_PLACED[how].lower()})")
            st.markdown(f"**{literal(student)}**: {words}", width="stretch")
            key = events.key_of("take-back", student, place)
            st.button("Take back", key=key, type="tertiary", **deciding(visit.work, TakeBack(student, place)))


def _show_moving(visit: Visit, outcome: Outcome) -> None:
    allocation, instance = outcome.allocation, outcome.instance
    st.header("Move someone", anchor=False)
    first, second = st.columns(2)
    name = first.selectbox("Move", instance.left, None, key=key_for(instance, "mover"))

    def with_its_seats(place: str) -> str:
        if place == _NOWHERE:
            return "No place"
        return f"{place} ({allocation.loads[instance.numbers[1][place]]:,} of {instance.capacities[place]:,})"

    key = key_for(instance, f"target.{visit.work.revision}")
    place = second.selectbox("To", [*instance.right, _NOWHERE], None, with_its_seats, key=key)
    if name is None or place is None:
        if len(outcome.objections):
            st.markdown("**As it stands**, these could object:")
            show_wrapped(_objection_rows(allocation))
        return
    seat = Seat(name, None if place == _NOWHERE else place, How.BY_HAND)
    after = allocation.after([seat])
    if broken := overruled(after):
        st.warning(bullets(broken[:10]))
    rows = _objection_rows(after)
    st.markdown("These could then object:" if rows[1:] else "Nobody could object.")
    if rows[1:]:
        show_wrapped(rows)
    is_there = bool((after.place == allocation.place).all())
    st.button("Make this move", type="primary", disabled=is_there, **deciding(visit.work, GiveSeats((seat,))))


def _objection_rows(allocation: Allocation) -> Rows:
    instance, lists, kinds = allocation.instance, allocation.instance.written, obstacles(allocation)
    rows: Rows = [[capitalised(instance.sides[0].one), "Has", "Would rather have", "Which"]]
    for pair in (kinds >= Obstacle.HAS_ROOM).nonzero()[0].tolist():
        name, has, _ = allocation.seats[lists.owner[pair]]
        ground = "has room" if kinds[pair] == Obstacle.HAS_ROOM else "ranks them above someone whom it has"
        rows.append([name, has or "No place", instance.names[lists.other[pair]], ground])
    return rows


def _show_offers(visit: Visit, outcome: Outcome) -> None:
    allocation, (left, right) = outcome.allocation, outcome.instance.sides
    st.header("Offer the empty seats", anchor=False)
    waiting = len(allocation.place) - allocation.size
    seats = visit.remember("offers", outcome, lambda: offers(allocation, outcome.result.settings.seed))
    if not seats:
        st.markdown("No empty seat is open to those who are left out." if waiting else "Nobody is left out.")
        return
    st.markdown(literal(f"Left out: {left.count(waiting)}. Empty seats can go to {len(seats):,}."))
    show_wrapped([[capitalised(left.one), capitalised(right.one)], *([name, place] for name, place, _ in seats)])
    st.button(
        "Offer these seats",
        help="Whoever listed a place comes first for it. The seats are marked as offers wherever they appear.",
        **deciding(visit.work, GiveSeats(seats), only_as_it_is=True),
    )
