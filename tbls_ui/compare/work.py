"""Starting a comparison, watching it, and showing as much of it as is done."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tbls_core.experiments.plan import AnyPlan, FilesPlan, done_runs
from tbls_core.experiments.rows import Row
from tbls_core.experiments.summary import frame_of
from tbls_core.experiments.table import write_table
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted
from tbls_ui.compare.findings import show_findings
from tbls_ui.compare.showing import show_table
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.session import Visit
from tbls_ui.wording.summaries import means_summary


def show_work(visit: Visit, plan: AnyPlan | InputError | None, bar: DeltaGenerator) -> None:
    """``plan`` is what the sidebar asks for, why that cannot be run, or ``None`` if there is nothing to run yet."""
    store = visit.comparison
    store.collect()
    if plan is None or isinstance(plan, InputError):
        if plan is not None:
            st.error(f"These settings cannot be run.\n\n{bullets(plan.summary())}")
        if store.job:
            _progress(visit, None)
        return
    rows, runs = _done(visit, plan)
    under_way = store.job is not None and store.plan == plan
    if len(rows) < plan.runs and not under_way:
        label = f"Do the other {counted(plan.runs - len(rows), 'run')}" if rows else "Compare"
        bar.button(label, type="primary", icon=":material/play_arrow:", on_click=store.start, args=(plan,))
    if store.fault:
        st.error(literal(store.fault))
    if store.job:
        _progress(visit, plan if under_way else None)
    if under_way:
        return
    if rows:
        offer_table(bar, "Download the runs", rows)
    if len(runs):
        if len(rows) < plan.runs:
            st.warning(f"So far, {len(rows):,} of these {plan.runs:,} runs are done.")
        show_findings(visit, rows, runs)
    elif rows:
        st.info(f"{_outline(plan)} {len(rows):,} are done, but not yet by every algorithm. Do the others to compare.")
    else:
        st.info(f"{_outline(plan)} Choose the settings in the sidebar, and press **Compare**.")
    others = len(store.rows) - len(rows)
    if others:
        line = st.container(horizontal=True, vertical_alignment="center")
        line.caption(f"Kept, and not shown: {counted(others, 'run')} with other settings or on other instances.")
        offer_table(line, "Download all runs", list(store.rows.values()))


def offer_table(where: DeltaGenerator, label: str, rows: list[Row]) -> None:
    hint = "A CSV table with a row for each run. It opens again under “A saved table”."
    where.download_button(
        label, lambda: write_table(rows), "runs.csv", help=hint, icon=":material/download:", on_click="ignore"
    )


def _outline(plan: AnyPlan) -> str:
    if isinstance(plan, FilesPlan):
        scope = f"with {counted(plan.repeats, 'seed')} on each of {counted(len(plan.files), 'instance')}"
    elif isinstance(plan.subject, Instance):
        scope = f"with {counted(plan.repeats, 'seed')} each"
    else:
        scope = f"on {counted(plan.repeats, 'instance')} of each of {counted(len(plan.subject), 'configuration')}"
    return f"{counted(len(plan.contenders), 'algorithm')} {scope}: {counted(plan.runs, 'run')}."


def _done(visit: Visit, plan: AnyPlan) -> tuple[list[Row], pd.DataFrame]:
    """The plan's runs that are done, and their frame."""
    store = visit.comparison

    def gather() -> tuple[list[Row], pd.DataFrame]:
        keys = visit.remember("planned", plan, plan.keys) if store.rows else set()
        rows = done_runs(plan, store.rows.values(), keys)
        return rows, frame_of(rows, len(plan.contenders)) if rows else pd.DataFrame()

    return visit.remember("compared", (plan, store.added, len(store.rows)), gather)


@st.fragment(run_every=1)
def _progress(visit: Visit, plan: AnyPlan | None) -> None:
    """Show how far the job has come and, if its ``plan`` is the one in the sidebar, its table so far.

    Charts would flicker, and so wait until the end.
    """
    store = visit.comparison
    store.collect()
    if (job := store.job) is None:
        st.rerun()
    words = store.time_left.words() if job.begun else "Waiting for another comparison to finish its turn"
    if job.begun and store.time_left.warming_up:
        words += ". An algorithm is compiled when it is first used, which takes some seconds"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(store.time_left.done / store.time_left.total, words if plan else f"With earlier settings: {words}")
        st.button("Cancel", help="The runs that are done are kept.", on_click=store.stop)
    if plan:
        rows, runs = _done(visit, plan)
        if len(runs):
            st.markdown("**So far.** The charts appear when it ends or you cancel. You can use other pages meanwhile.")
            summary = means_summary(runs, len(rows))
            show_table(summary, "The means of each algorithm so far")
            st.caption(literal(" ".join(summary.remarks)))
