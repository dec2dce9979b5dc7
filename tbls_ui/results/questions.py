"""What someone who must decide may ask: why, compared with what, what if, and is this other matching sound."""

from collections import Counter
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from tbls_core import Instance
from tbls_core.algorithms import ALGORITHMS
from tbls_core.explain.changes import altered, changes_between, opening_like
from tbls_core.explain.choices import loads
from tbls_core.explain.pairs import both_attitudes
from tbls_core.explain.why_not import Explainer
from tbls_core.files.matchings import pairs_named, read_matching
from tbls_core.files.sources import Source
from tbls_core.model.checker import check
from tbls_core.model.errors import InputError
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.model.words import capitalised, counted
from tbls_core.runs.hand_moves import last_steerable
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_ui.results.overview import stop_unless_stable
from tbls_ui.shell.limits import PAGE_LIMITS
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.running import result_of
from tbls_ui.shell.session import Visit, kept
from tbls_ui.shell.settings_form import other_run_form

_EFFECTS = ("Now placed", "Better choice", "Equally good", "Worse choice", "No longer placed")
_BLOCKING_SHOWN = 200


def _label(instance: Instance, agent: int) -> str:
    return f"{instance.names[agent]} ({instance.sides[agent >= len(instance.left)].one})"


def _key(result: Result, name: str) -> str:
    """Agents are chosen by number, so a choice must not outlive its instance."""
    return f"{name}.{result.instance.fingerprint[:12]}"


def show_why(visit: Visit, result: Result) -> None:
    instance = result.instance
    with_room = (loads(result) < instance.lists.capacity).nonzero()[0]
    agent = st.selectbox(
        "Ask about anyone",
        range(len(instance.names)),
        format_func=lambda agent: _label(instance, agent),
        width=420,
        **kept(_key(result, "why"), int(with_room[0]) if len(with_room) else 0),
    )
    summary, reasons = visit.remember("explainer", result, lambda: Explainer(result)).explain(agent)
    st.markdown(f"**{literal(summary)}**")
    if reasons:
        table = pd.DataFrame(reasons, columns=["Would have liked", "Why not", "In full"])
        st.dataframe(table, hide_index=True, alt="For each option that was preferred, why it was not had")
    if any(reason.kind in ("Lost on a tie", "Taken") for reason in reasons):
        st.caption(
            f"Ties were broken by this run, with seed {result.settings.seed}. Another run may break them otherwise."
        )


def _show_changes(before: Result, after: Result, columns: tuple[str, str]) -> None:
    changes, word = changes_between(before, after), before.instance.sides[0]
    counts = Counter(change.effect for change in changes)
    row = st.container(horizontal=True)
    for effect in _EFFECTS:
        row.metric(
            effect,
            f"{counts[effect]:,}",
            width=135,
            help=literal(f"How many {word.many}, going from “{columns[0]}” to “{columns[1]}”."),
        )

    def place(name: str | None, rank: int | None) -> str:
        return "Unplaced" if name is None else f"{name} (choice {rank})"

    changes.sort(key=lambda change: _EFFECTS.index(change.effect))
    rows = [(c.name, c.effect, place(c.before, c.rank_before), place(c.after, c.rank_after)) for c in changes]
    if rows:
        table = pd.DataFrame(rows, columns=[f"{capitalised(word.one)} ", "Effect", *columns])
        st.dataframe(table, hide_index=True, alt="Everyone whose partner differs")
    else:
        st.markdown("Nobody's partner differs.")


def show_versus(visit: Visit, result: Result) -> None:
    choose, outcome = st.columns([1, 3], gap="medium")
    with choose:
        settings = other_run_form(result.instance, "versus", Settings("gs", result.settings.seed))
    with outcome:
        other = result_of(visit, "versus", result.instance, settings)
        stop_unless_stable(other)
        st.markdown(f"The other run places **{other.size:,}**, and this one **{result.size:,}**. With this run:")
        _show_changes(other, result, ("The other run", "This run"))


def show_what_if(visit: Visit, result: Result) -> None:
    instance, split = result.instance, len(result.instance.left)
    choose, outcome = st.columns([1, 2], gap="medium")
    with choose:
        resized, withdrawn = (
            st.multiselect(
                label, agents, format_func=lambda agent: _label(instance, agent), **kept(_key(result, name), [])
            )
            for label, name, agents in (
                ("Change the capacity of", "resized", range(split, len(instance.names))),
                ("Withdraw", "withdrawn", range(len(instance.names))),
            )
        )
        capacities = {
            agent: st.number_input(
                literal(f"Places at {instance.called(agent)} (now {instance.lists.capacity[agent]:,})"),
                0,
                MAX_CAPACITY,
                **kept(_key(result, f"places{agent}"), min(int(instance.lists.capacity[agent]) + 1, MAX_CAPACITY)),
            )
            for agent in resized
        }
    with outcome:
        if not capacities and not withdrawn:
            st.info("Choose a capacity to change, or someone to withdraw. Your instance stays as it is.")
            return
        try:
            alter = partial(
                in_turn, is_large(instance), "Making the change", partial(altered, instance, capacities, withdrawn)
            )
            changed = visit.remember("altered", (instance, capacities, withdrawn), alter)
        except InputError as error:
            st.error(bullets(error.summary()))
            return
        settings = result.settings
        if not changed.one_to_one and settings.one_to_one_only:
            algorithm = ALGORITHMS[settings.algorithm]
            kin = settings.algorithm if algorithm.fits(changed) else algorithm.with_capacities
            settings = replace(settings, algorithm=kin, base=None, goal=None)
            st.caption(
                literal(f"With a capacity above 1, {ALGORITHMS[kin].title} runs, and does not even out the sides.")
            )
        opens = last_steerable(settings) >= 0
        opening = visit.remember("opening", (result, changed), lambda: opening_like(result, changed) if opens else ())
        after = result_of(visit, "what if", changed, settings, opening)
        stop_unless_stable(after)
        st.markdown(
            f"**{after.size:,} of {len(changed.left):,}** would be placed, against {result.size:,} of {split:,} now."
        )
        _show_changes(result, after, ("Now", "With the change"))
        begins = "starts from the present matching, but" if opening else "starts afresh, and"
        st.caption(f"The search {begins} is random: some moves may owe nothing to the change.")


def show_checking(visit: Visit, result: Result) -> None:
    instance = result.instance
    hint = f"CSV or Excel with the {instance.sides[0].many} in the first column and their partners in the second."
    file = st.file_uploader("A matching of this instance that was made elsewhere", key="elsewhere")
    st.caption(literal(hint))
    if file is not None:
        visit.elsewhere = Source(file.getvalue(), file.name)
    if (given := visit.elsewhere) is None:
        return
    if file is None:  # the box forgets its file when another tab or page is opened
        st.markdown(literal(f"Last checked: {given.name}"))
    try:
        read = partial(read_matching, given.content, instance, PAGE_LIMITS)
        couples = in_turn(is_large([given.content]), "Reading", read)
    except InputError as error:
        st.error(f"{literal(given.name)} could not be read.\n\n{bullets(error.summary())}")
        return
    verdict, size = check(instance, couples), f"It has {counted(len(couples), 'pair')}; this run has {result.size:,}."
    if verdict.faults:
        st.error(f"**This is not a matching of this instance.**\n\n{bullets(InputError(*verdict.faults).summary())}")
    elif verdict.stable:
        st.success(f"**Stable.** {size}")
    else:
        blocking = verdict.blocking_pairs
        st.warning(f"**Not stable:** {counted(len(blocking), 'pair')} would both rather be together. {size}")
        matching, shown = pairs_named(instance, couples), blocking[:_BLOCKING_SHOWN]
        rows = [
            (*names, both_attitudes(instance, matching, pair))
            for names, pair in zip(shown, pairs_named(instance, shown), strict=True)
        ]
        columns = [*(f"{capitalised(side.one)} " for side in instance.sides), "Why"]
        st.dataframe(pd.DataFrame(rows, columns=columns), hide_index=True, alt="The blocking pairs")
        if len(shown) < len(blocking):
            st.caption(f"The first {_BLOCKING_SHOWN} are shown; `tbls check` lists them all.")
