"""Opening one run of a comparison in the player or on the Results page.

The run is done again from its seed. A rule's run is done again from the moves in its row, and so without its code.
"""

from dataclasses import replace

import pandas as pd
import streamlit as st

from tbls_core.algorithms import ALGORITHMS
from tbls_core.decisions.history import History
from tbls_core.experiments.rows import Row, mark_of
from tbls_core.experiments.rule_moves import unpack_moves
from tbls_core.files.samples import SAMPLES, load_sample
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_ITERATIONS
from tbls_core.model.words import counted
from tbls_core.runs.hand_moves import Moves, credited_to_rule, require_moves
from tbls_core.runs.settings import Settings
from tbls_ui.shell import page
from tbls_ui.shell.desk import Origin, Work
from tbls_ui.shell.generating import generated
from tbls_ui.shell.limits import most_iterations, require_playable
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import change_settings, follow_the_history
from tbls_ui.wording.results import not_playable

_RUNS_OFFERED = 500  # in the menu at once


def offer_runs(visit: Visit, rows: list[Row], runs: pd.DataFrame) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        row = _chosen_run(rows, runs)
        obstacle = _why_it_cannot_open(row)
        player_obstacle = obstacle or (None if ALGORITHMS[row.settings.algorithm].plays else not_playable(row.settings))
        to_player = st.button("In the player", disabled=bool(player_obstacle), help=_hint(player_obstacle))
        to_results = st.button("On Results", disabled=bool(obstacle), help=_hint(obstacle))
    if to_player or to_results:
        try:
            _take_up(visit, row)
        except InputError as error:
            st.error(f"This run cannot be opened.\n\n{bullets(error.summary())}")
        else:
            st.switch_page(page.SEARCH if to_player else page.RESULTS)


def _hint(text: str | None) -> str | None:
    return None if text is None else literal(text)


def _chosen_run(rows: list[Row], runs: pd.DataFrame) -> Row:
    name = st.selectbox("Open a run of", runs["contender"].drop_duplicates().sort_values().tolist(), width=200)
    own = runs[runs["contender"] == name]
    ranked = own.sort_values(["unfilled", "cost", "seed"]).index.tolist()
    first = 1
    if len(ranked) > _RUNS_OFFERED:
        hint = f"The menu has {_RUNS_OFFERED} of the {len(ranked):,} runs, from this one on. The best is 1."
        first = st.number_input("From rank", 1, len(ranked), step=_RUNS_OFFERED, help=hint, width=150)
    offered: dict[str, Row] = {_label(rows[at]): rows[at] for at in ranked[first - 1 : first - 1 + _RUNS_OFFERED]}
    return offered[st.selectbox("Run, best first", list(offered))]


def _label(row: Row) -> str:
    outcome = f"{counted(row.size or 0, 'pair')}, cost {row.cost:,}" if row.stable else "No stable matching"
    if row.instance:
        where = f"{row.file or row.title or 'an instance'} ({row.instance[:7]})"
    else:
        recipe = {name: value for name, value in (row.recipe or {}).items() if value is not None}
        where = ", ".join(f"{'instance seed' if name == 'seed' else name} {value}" for name, value in recipe.items())
    return f"{outcome}: seed {row.seed}, {where}"


def _why_it_cannot_open(row: Row) -> str | None:
    if row.contender.is_foreign:
        return f"{row.algorithm} is another program's algorithm, so the app cannot do its runs again."
    if row.rule_in is not None and row.rule_moves is None:
        return "The table does not have this run's moves, which were too many, and the app never runs a rule's code."
    return None


def _take_up(visit: Visit, row: Row) -> None:
    """Make this the visitor's run. Raises InputError, having changed nothing, if it cannot be."""
    settings = _settings_that_repeat(row)
    moves: Moves = unpack_moves(row.rule_moves) if row.rule_in and row.rule_moves else ()
    if moves:
        moves = credited_to_rule(moves, row.algorithm, len(moves), settings)
    require_playable(settings, moves)
    work = _work_on_the_instance_of(row, visit)
    settings.require_fit(work.history.instance)
    require_moves(work.history.instance, moves)
    if work is not visit.work:
        visit.turn_to(work)
    follow_the_history(visit)  # now, so that it does not replace the run's settings later
    if moves:  # a run with the same moves, under another rule's name, would otherwise be used again
        visit.search.stop()
        visit.search.runs.clear()
    visit.search.steering, visit.search.opened = moves, None
    change_settings(**vars(settings))
    visit.search.start_at()


def _settings_that_repeat(row: Row) -> Settings:
    """A run that had a time limit is repeated by the number of iterations that it did."""
    settings = row.settings
    if settings.time_limit is None or ALGORITHMS[settings.algorithm].proves:
        return replace(settings, iterations=None) if settings.iteration_limit == MAX_ITERATIONS else settings
    most = most_iterations(settings.algorithm)
    if row.iterations_done > most:
        raise InputError(
            f"In its time it did {row.iterations_done:,} iterations, and the app repeats up to {most:,}. "
            f"`tbls solve` with --seed {row.seed} and --iterations {row.iterations_done} gives its matching."
        )
    return replace(settings, iterations=row.iterations_done, time_limit=None)


def _work_on_the_instance_of(row: Row, visit: Visit) -> Work:
    """Work that the visitor already has on the row's instance, or else new work on it."""
    for work in visit.desk.works:
        if work.history.data is not None and mark_of(work.history.instance) == row.instance:
            return work
    return Work(History.start(_instance_of(row, visit)), Origin.EXAMPLE, row.recipe)


def _instance_of(row: Row, visit: Visit) -> Instance:
    if row.recipe is not None:
        instance = generated(row.recipe)
        if row.instance in (None, mark_of(instance)):
            return instance
        raise InputError("Its columns from n to instance_seed do not give the instance that it ran on.")
    if uploaded := visit.comparison.instances.with_mark(row.instance):
        return uploaded.load()
    for sample in map(load_sample, SAMPLES):
        if mark_of(sample) == row.instance:
            return sample
    raise InputError(f"A table does not hold the lists. Upload {row.file or 'its instance'} in the sidebar.")
