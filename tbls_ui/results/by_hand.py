"""The tab By hand: moving someone by hand, offering the empty seats, and taking either back."""

import numpy as np
import streamlit as st

from tbls_core.decisions.kinds import GiveSeats, TakeBack
from tbls_core.explain.obstacles import Obstacle, obstacles
from tbls_core.explain.offers import offers
from tbls_core.model.allocation import HOW_PLACED, Allocation, How, ManualSeat
from tbls_core.model.words import capitalised, some
from tbls_ui.deciding.steps import deciding
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.parts import key_for
from tbls_ui.results.tables import Rows
from tbls_ui.shell import events
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.session import Visit
from tbls_ui.shell.wrapped import show_wrapped
from tbls_ui.wording.rules import overruled

_NOWHERE = "\0"  # stands for no place in a menu, and can be no place's name
_WITH_BUTTONS = 20  # manual seats. If there are more, the one to take back is chosen from a menu
_BROKEN_RULES_SHOWN = 10


def show_by_hand(visit: Visit, outcome: Outcome) -> None:
    numbers = outcome.instance.numbers[0]
    moving, offering = st.columns([3, 2], gap="large")
    with moving:
        _show_moving(visit, outcome)
    with offering:
        _show_offers(visit, outcome)
    if manual := sorted(outcome.history.state.manual, key=lambda seat: numbers[seat.student]):
        _show_manual_seats(visit, manual)


def _show_manual_seats(visit: Visit, manual: list[ManualSeat]) -> None:
    st.header("Done by hand", anchor=False)
    st.caption("These stay through every other change until you take them back.")
    if len(manual) > _WITH_BUTTONS:
        rows: Rows = [[student, place or "No place", HOW_PLACED[how]] for student, place, how, _ in manual]
        show_wrapped([[*(capitalised(side.one) for side in visit.instance.sides), "How"], *rows])
        chosen = st.selectbox(
            "Take back the seat of", list(dict.fromkeys(seat.student for seat in manual)), None, width=320
        )
        manual = [seat for seat in manual if seat.student == chosen]
    for student, place, how, instead_of in manual:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, width=720):
            given_up = f" in place of {some(instead_of)}" if instead_of else ""
            words = literal(f"{place or 'No place'}{given_up} ({HOW_PLACED[how].lower()})")
            st.markdown(f"**{literal(student)}**: {words}", width="stretch")
            key = events.key_of("take-back", student, place, instead_of)
            st.button("Take back", key=key, type="tertiary", **deciding(visit.work, TakeBack(student, place)))


def _show_moving(visit: Visit, outcome: Outcome) -> None:
    allocation, instance = outcome.allocation, outcome.instance
    st.header("Move someone", anchor=False)
    columns = st.columns(3 if instance.several_each else 2)
    name = columns[0].selectbox("Move", instance.left, None, key=key_for(instance, "mover"))
    instead_of = None
    if instance.several_each:
        with columns[1]:
            instead_of = _seat_to_give_up(visit, allocation, name)

    def with_its_seats(place: str) -> str:
        if place == _NOWHERE:
            return "No place"
        return f"{place} ({allocation.loads[instance.numbers[1][place]]:,} of {instance.capacities[place]:,})"

    key = key_for(instance, f"target.{visit.work.revision}")
    place = columns[-1].selectbox("To", [*instance.right, _NOWHERE], None, with_its_seats, key=key)
    if name is None or place is None:
        if len(outcome.objections):
            st.markdown("**As it stands**, these could object:")
            show_wrapped(_objection_rows(allocation))
        return
    seat = ManualSeat(name, None if place == _NOWHERE else place, How.BY_HAND, instead_of)
    after = allocation.after([seat])
    if broken := overruled(after):
        st.warning(bullets(broken[:_BROKEN_RULES_SHOWN]))
    rows = _objection_rows(after)
    st.markdown("These could then object:" if rows[1:] else "Nobody could object.")
    if rows[1:]:
        show_wrapped(rows)
    is_there = (name, place) in allocation.pairs or after.pairs == allocation.pairs
    st.button("Make this move", type="primary", disabled=is_there, **deciding(visit.work, GiveSeats((seat,))))


def _seat_to_give_up(visit: Visit, allocation: Allocation, name: str | None) -> tuple[str, ...] | None:
    """Ask which place the student leaves, and return it as ``ManualSeat.instead_of``.

    That is empty if the student fills an empty seat, and None if the student takes only one place.
    """
    instance = allocation.instance
    student = instance.numbers[0].get(name or "")
    options = [] if student is None else [instance.names[place] for place in reversed(allocation.places_of(student))]
    if student is not None and (allocation.room[student] or not options):
        options.insert(0, _NOWHERE)
    key = key_for(instance, f"source.{name}.{visit.work.revision}")
    chosen = st.selectbox(
        "From", options, format_func=lambda name: "An empty seat" if name == _NOWHERE else name, key=key
    )
    if student is None or instance.lists.capacity[student] <= 1:
        return None
    return () if chosen == _NOWHERE else (chosen,)


def _objection_rows(allocation: Allocation) -> Rows:
    instance, lists, kinds = allocation.instance, allocation.instance.written, obstacles(allocation)
    rows: Rows = [[capitalised(instance.sides[0].one), "Has", "Would rather have", "Why they could have it"]]
    for pair in (kinds >= Obstacle.HAS_ROOM).nonzero()[0].tolist():
        student = int(lists.owner[pair])
        name, has = instance.names[student], some([instance.names[place] for place in allocation.places_of(student)])
        ground = "It has room" if kinds[pair] == Obstacle.HAS_ROOM else "It ranks them above someone it took"
        rows.append([name, has or "No place", instance.names[lists.other[pair]], ground])
    return rows


def _show_offers(visit: Visit, outcome: Outcome) -> None:
    allocation, (left, right) = outcome.allocation, outcome.instance.sides
    st.header("Offer the empty seats", anchor=False)
    waiting = int(np.count_nonzero(allocation.room[: len(allocation.instance.left)]))
    seats = visit.remember("offers", outcome, lambda: offers(allocation, outcome.result.settings.seed))
    if not seats:
        st.markdown("No empty seat is open to those who are left out." if waiting else "Nobody is left out.")
        return
    lead = "With fewer places than they take" if allocation.instance.several_each else "Left out"
    with_an_offer = len({seat.student for seat in seats})
    st.markdown(literal(f"{lead}: {left.count(waiting)}. Of those, {with_an_offer:,} can be offered an empty seat."))
    show_wrapped([[capitalised(left.one), capitalised(right.one)], *([seat.student, seat.place] for seat in seats)])
    st.button(
        "Offer these seats",
        help="Whoever listed a place comes first for it. The seats are marked as offers wherever they appear.",
        **deciding(visit.work, GiveSeats(seats), only_as_it_is=True),
    )
