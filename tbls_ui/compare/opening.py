"""Opening one run of a comparison in the player or on the Results page, where it is done again from its seed."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.rows import Row, mark_of
from tbls_core.files.samples import SAMPLES, load_sample
from tbls_core.model.errors import InputError
from tbls_core.model.limits import MAX_ITERATIONS
from tbls_core.model.words import counted
from tbls_ui.shell import page
from tbls_ui.shell.generating import generated
from tbls_ui.shell.limits import most_iterations, require_playable
from tbls_ui.shell.markup import bullets
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import change_settings, follow_the_history
from tbls_ui.wording.results import not_playable

_AT_EACH_END = 50  # of an algorithm's runs, the best and the worst are offered


def offer_runs(visit: Visit, rows: list[Row], runs: pd.DataFrame) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Open a run of", runs["contender"].drop_duplicates().sort_values().tolist(), width=200)
        ranked = runs[runs["contender"] == name].sort_values(["unfilled", "cost", "seed"]).index.tolist()
        offered = [rows[at] for at in dict.fromkeys(ranked[:_AT_EACH_END] + ranked[-_AT_EACH_END:])]
        row = {_label(row): row for row in offered}[st.selectbox("Run, best first", list(map(_label, offered)))]
        plays = ALGORITHMS[row.algorithm].plays
        hint = None if plays else not_playable(row.settings)
        to_player, to_results = st.button("In the player", disabled=not plays, help=hint), st.button("On Results")
    if to_player or to_results:
        try:
            _take_up(visit, row)
        except InputError as error:
            st.error(f"This run cannot be opened.\n\n{bullets(error.summary())}")
        else:
            st.switch_page(page.SEARCH if to_player else page.RESULTS)


def _label(row: Row) -> str:
    found = f"{counted(row.size or 0, 'pair')}, cost {row.cost:,}" if row.stable else "No stable matching"
    where = "".join(
        f", {name} {value}" for name, value in (row.recipe or {}).items() if value is not None and name != "seed"
    )
    return f"{found}: seed {row.seed}{where}"


def _take_up(visit: Visit, row: Row) -> None:
    settings = row.settings
    if settings.time_limit is not None and not ALGORITHMS[row.algorithm].proves:
        settings = replace(settings, iterations=row.iterations_done, time_limit=None)
        if row.iterations_done > (most := most_iterations(row.algorithm)):
            raise InputError(
                f"In its time it did {row.iterations_done:,} iterations, and the app repeats up to {most:,}. "
                f"`tbls solve` with --seed {row.seed} and --iterations {row.iterations_done} gives its matching."
            )
    elif settings.iteration_limit == MAX_ITERATIONS:
        settings = replace(settings, iterations=None)
    require_playable(settings, ())
    if row.recipe is not None:
        visit.choose(generated(row.recipe), recipe=row.recipe)
    elif mark_of(visit.instance) != row.instance:
        _turn_to_the_instance_of(row, visit)
    follow_the_history(visit)  # now, so that it does not replace the run's settings later
    visit.search.steering, visit.search.opened = (), None
    change_settings(**vars(settings))
    visit.search.start_at()


def _turn_to_the_instance_of(row: Row, visit: Visit) -> None:
    for work in visit.desk.works:
        if work.history.data is not None and mark_of(work.history.instance) == row.instance:
            visit.turn_to(work)
            return
    sample = next((each for each in map(load_sample, SAMPLES) if mark_of(each) == row.instance), None)
    if sample is None:
        raise InputError("A table does not hold the lists. Load its instance on the Instance page, and come back.")
    visit.choose(sample)
