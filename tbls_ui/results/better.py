"""The buttons under the headline that lead to a better result, or to a proof."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from tbls_core.algorithms import ALGORITHMS
from tbls_core.decisions.kinds import ContinueSearch
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import USUAL_PROOF_SECONDS
from tbls_ui.deciding.steps import commit, on_work
from tbls_ui.shell.desk import Work
from tbls_ui.shell.limits import MAX_PROOF_PAIRS, MAX_PROOF_SECONDS, further_limit
from tbls_ui.shell.running import resume_main_run
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import change_settings, offer_best
from tbls_ui.wording.claims import best_might_improve

_LONGER_BY = 3  # each further look may take this many times as long as the last


def offer_better(visit: Visit, result: Result) -> None:
    algorithm = ALGORITHMS[result.settings.algorithm]
    if best_might_improve(result):
        offer_best("primary")
    if result.stop is Stop.CANCELLED:
        st.button("Continue the search", on_click=_continuing(visit, None))
    if algorithm.has_goal:
        limit = further_limit(result.settings.algorithm, result.iterations)
        if result.stop is Stop.ITERATION_LIMIT and limit > result.iterations:
            hint = "Carries on from here, and keeps this allocation unless it finds a better one."
            st.button("Search further", help=hint, on_click=_continuing(visit, limit))
    elif not result.optimal and result.instance.lists.pair_count <= MAX_PROOF_PAIRS:
        _offer_a_proof(result)


def _continuing(visit: Visit, iterations: int | None) -> Callable[[], None]:
    """Return a callback that continues the search, up to a new limit of iterations if one is given."""

    def go_on(visit: Visit, work: Work) -> None:
        commit(visit, work, work.history.decide(ContinueSearch(iterations)))
        resume_main_run(visit)

    return on_work(visit.work, go_on, only_as_it_is=True)


def _offer_a_proof(result: Result) -> None:
    offer, allowed = partial(st.button, on_click=change_settings), result.settings.proof_seconds
    if not ALGORITHMS[result.settings.algorithm].proves:
        hint = f"Searches far longer, then tries to prove that no more can be placed. Up to {allowed} seconds."
        change = {"algorithm": "exact", "iterations": None, "time_limit": None}
        offer("Look for the largest matching", help=hint, kwargs=change)
    elif allowed < MAX_PROOF_SECONDS:
        seconds = min(max(_LONGER_BY * allowed, USUAL_PROOF_SECONDS), MAX_PROOF_SECONDS)
        offer(f"Look again, for up to {seconds:g} seconds", kwargs={"time_limit": seconds})
