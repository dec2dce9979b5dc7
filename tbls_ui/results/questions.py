"""The tabs Ask why, which explains anyone's result, and Check a matching, which judges one made elsewhere."""

from functools import partial

import streamlit as st

from tbls_core.explain.judging import faults_of, with_manual_seats
from tbls_core.explain.pairs import both_attitudes
from tbls_core.files.matchings import pairs_named, read_manual_seats, read_matching
from tbls_core.files.sources import Source
from tbls_core.model.allocation import Seat
from tbls_core.model.checker import check
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.words import capitalised, counted
from tbls_ui.results.luck import current_luck
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.parts import key_for
from tbls_ui.results.tables import Rows, side_of
from tbls_ui.shell.limits import PAGE_LIMITS
from tbls_ui.shell.markup import bullets, literal, table_html
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import Visit, kept
from tbls_ui.shell.wrapped import show_wrapped
from tbls_ui.wording.luck import odds_sentence
from tbls_ui.wording.results import STABILITY
from tbls_ui.wording.rules import how_placed, objections_in_words, overruled

_BLOCKING_SHOWN = 200


def show_why(visit: Visit, outcome: Outcome) -> None:
    instance = outcome.instance
    with_room = (outcome.allocation.loads < instance.lists.capacity).nonzero()[0]
    agent = st.selectbox(
        "Ask about anyone",
        range(len(instance.names)),
        format_func=lambda agent: f"{instance.names[agent]} ({side_of(instance, agent).one})",
        width=420,
        **kept(key_for(instance, "why"), int(with_room[0]) if len(with_room) else 0),
    )
    summary, reasons = outcome.explainer.explain(agent)
    st.markdown(f"**{literal(summary)}**")
    if agent < len(instance.left) and (luck := current_luck(visit, outcome)):
        st.markdown(literal(odds_sentence(luck, int(outcome.real_numbers[agent]))))
    if reasons:
        show_wrapped(
            [["Would have liked", "Why not", "In full"], *([why.option, why.kind, why.detail] for why in reasons)]
        )
    if any(reason.kind in ("Lost on a tie", "Taken") for reason in reasons):
        st.caption("Another allocation, just as good, might have settled this the other way.")


def _stricter_verdicts(instance: Instance, couples: list[tuple[str, str]]) -> None:
    folded_away = st.expander("Stricter kinds of stability")
    if instance.limits or instance.minimums:
        folded_away.caption(
            "Strong stability and super-stability are not judged under supervisors' limits or minimums."
        )
        return
    rows = []
    for kind, (title, meaning) in STABILITY.items():
        blocking = check(instance, couples, kind).blocking_pairs
        verdict = "Yes"
        if blocking:
            verdict = f"No: blocked by {counted(len(blocking), 'pair')}, such as {' and '.join(blocking[0])}"
        rows.append((title, meaning, verdict))
    folded_away.html(table_html(("Is it", "A pair blocks if", "Verdict"), rows))


def _judge_with_manual_seats(instance: Instance, couples: list[tuple[str, str]], manual: list[Seat]) -> None:
    if faults := faults_of(instance, couples, manual):
        st.error(f"**This is not an allocation of this instance.**\n\n{bullets(InputError(*faults).summary())}")
        return
    allocation = with_manual_seats(instance, couples, manual)
    if problems := [*overruled(allocation), *objections_in_words(allocation)]:
        st.warning(f"**Not stable.** {literal(how_placed(allocation))}\n\n{bullets(InputError(*problems).summary())}")
    else:
        st.success(f"**Stable.** {literal(how_placed(allocation))}")


def show_checking(visit: Visit, outcome: Outcome) -> None:
    instance = outcome.instance
    hint = f"CSV or Excel with the {instance.sides[0].many} in the first column and their partners in the second."
    file = st.file_uploader("A matching of this instance that was made elsewhere", key="elsewhere")
    st.caption(literal(hint))
    if file is not None:
        visit.search.elsewhere = Source(file.getvalue(), file.name)
    if (given := visit.search.elsewhere) is None:
        return
    if file is None:  # the box forgets its file when another tab or page is opened
        st.markdown(literal(f"Last checked: {given.name}"))
    try:
        read = partial(read_matching, given.content, instance, PAGE_LIMITS)
        couples = in_turn(is_large([given.content]), "Reading", read)
    except InputError as error:
        st.error(f"{literal(given.name)} could not be read.\n\n{bullets(error.summary())}")
        return
    if manual := read_manual_seats(given.content, instance, PAGE_LIMITS):
        _judge_with_manual_seats(instance, couples, manual)
        return
    verdict = check(instance, couples)
    size = f"It has {counted(len(couples), 'pair')}; this run has {outcome.allocation.size:,}."
    if verdict.faults:
        st.error(f"**This is not a matching of this instance.**\n\n{bullets(InputError(*verdict.faults).summary())}")
    elif verdict.broken_limits:
        lead = "It breaks a limit or a minimum." if instance.minimums else "Over the supervisors' limits."
        st.warning(f"**{lead}** {size}\n\n{bullets(InputError(*verdict.broken_limits).summary())}")
    elif verdict.stable:
        st.success(f"**Stable.** {size}")
        _stricter_verdicts(instance, couples)
    else:
        blocking = verdict.blocking_pairs
        st.warning(f"**Not stable:** {counted(len(blocking), 'pair')} would both rather be together. {size}")
        matching, shown = pairs_named(instance, couples), blocking[:_BLOCKING_SHOWN]
        rows: Rows = [
            [*names, both_attitudes(instance, matching, pair)]
            for names, pair in zip(shown, pairs_named(instance, shown), strict=True)
        ]
        show_wrapped([[*(capitalised(side.one) for side in instance.sides), "Why"], *rows])
        if len(shown) < len(blocking):
            st.caption(f"The first {_BLOCKING_SHOWN} are shown; `tbls check` lists them all.")
        _stricter_verdicts(instance, couples)
