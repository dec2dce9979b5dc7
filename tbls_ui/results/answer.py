"""The top of Results: the answer, the ways to a better one, and what can be taken away."""

from functools import partial

import streamlit as st

from tbls_core.algorithms import ALGORITHMS
from tbls_core.explain.choices import lotteries
from tbls_core.files.project_file import Saved, write_project
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.edits import Edits
from tbls_core.model.errors import FAULTS_SHOWN
from tbls_core.runs.result import Result
from tbls_ui.results.charts import shares_figure
from tbls_ui.results.headline import headline, shares, troubles, verdict
from tbls_ui.results.offers import offer_better
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.papers.notices import notices_html, notices_workbook
from tbls_ui.results.papers.report import report_html
from tbls_ui.results.papers.sheets import allocation_csv, allocation_workbook
from tbls_ui.results.parts import make_change, open_tab, show_faults
from tbls_ui.shell import warm_up
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.queues import for_download, in_turn, is_large
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import chosen_settings
from tbls_ui.wording.results import file_stem, no_stable_matching

_CLOSABLE = 4  # places under their minimum that get a button


def stop_unless_stable(result: Result) -> None:
    """One that only breaks supervisors' limits is shown, with those."""
    verdict = result.verdict
    if verdict.stable_but_for_limits:
        return
    if ALGORITHMS[result.settings.algorithm].may_stay_unstable and not verdict.faults:
        st.warning(no_stable_matching(result))
    else:
        reasons = [*verdict.faults, *(f"{left} and {right} block it." for left, right in verdict.blocking_pairs)]
        st.error(f"**Not stable.** This is a fault in the solver: do not use it.\n\n{bullets(reasons[:FAULTS_SHOWN])}")
    st.stop()


def outcome_of(visit: Visit, result: Result) -> Outcome:
    stop_unless_stable(result)
    instance = visit.instance
    work = partial(in_turn, is_large(instance))
    with st.container(key="waiting"), warm_up.spinner():
        drawn = visit.remember(
            "lotteries", instance, partial(work, "Drawing lotteries to compare with", partial(lotteries, instance))
        )
        visit.remember("gains", result, partial(work, "Seeing who could gain", lambda: result.bettered))
    parts = (visit.project, result, visit.largest_seen)
    return visit.remember("outcome", parts, lambda: Outcome(visit.project, result, drawn, visit.largest_seen))


def show_answer(visit: Visit, outcome: Outcome) -> None:
    allocation, counts = outcome.allocation, shares(outcome.allocation)
    words, chart = st.columns([5, 3], gap="medium", vertical_alignment="center")
    lines, is_sound = visit.remember(
        "headline", outcome, lambda: (headline(outcome), outcome.result.stable and not troubles(outcome))
    )
    box = words.container(key="headline")
    (box.success if is_sound and not allocation.under_minimum() else box.warning)(
        f"**{literal(verdict(allocation))}**\n\n{bullets(lines)}"
    )
    alt = ", ".join(f"{label}: {count:,}" for label, count in counts.items())
    chart.plotly_chart(shares_figure(counts), key="shares", config={"staticPlot": True}, alt=alt)
    show_faults()
    with st.container(horizontal=True, vertical_alignment="center"):
        offer_better(outcome.result)
        _offer_to_close(visit, outcome)
        _offer_papers(visit, outcome)
        if visit.earlier:
            st.button(
                "Undo",
                icon=":material/undo:",
                type="tertiary",
                help="Takes back your last decision.",
                on_click=visit.undo,
            )


def _offer_to_close(visit: Visit, outcome: Outcome) -> None:
    allocation = outcome.allocation
    under = sorted(allocation.under_minimum(), key=lambda each: allocation.loads[each[0]] - each[1])
    for place, _ in under[:_CLOSABLE]:
        name = outcome.instance.names[place]
        label = literal(f"Close {outcome.instance.called(place)} and allocate again")
        st.button(label, key=f"close.{place}", on_click=make_change, args=(visit, Edits(capacities={name: 0})))
    if under and not outcome.project.hides_names:
        st.button("Fix someone there", on_click=open_tab, args=("Rules",))


def _offer_papers(visit: Visit, outcome: Outcome) -> None:
    project, upload, stem = outcome.project, visit.upload, file_stem(outcome.instance)
    is_uploaded = upload.instance is project.base
    files = [(source.name, source.content) for source in upload.files] if is_uploaded and upload.mapping else []
    saved = Saved(project, outcome.result, files, upload.mapping if is_uploaded else None)
    st.download_button(
        "Save",
        for_download(project.instance, partial(write_project, saved)),
        f"{stem}-allocation.json",
        help="One file with the data, the rules, what was announced and this result. Upload it to carry on.",
        icon=":material/save:",
        on_click=lambda: setattr(visit, "saved", (visit.project, chosen_settings(visit.instance))),
    )

    def offer(label: str, write: partial[str] | partial[bytes], ending: str) -> None:
        st.download_button(
            label,
            for_download(project.instance, write),
            f"{stem}-{ending}",
            icon=":material/download:",
            on_click="ignore",
        )

    offer("Printable report", partial(report_html, outcome), "report.html")
    offer("Excel", partial(allocation_workbook, outcome), "matching.xlsx")
    offer("CSV", partial(allocation_csv, outcome.allocation), "matching.csv")
    with st.popover("Notices", icon=":material/mail:"):
        st.caption("Each person's result, and why not their higher choices, naming nobody else. The app sends nothing.")
        offer("Sheet for mail merge", partial(notices_workbook, outcome), "notices.xlsx")
        offer("Pages to print", partial(notices_html, outcome), "notices.html")
    _presenting(visit, outcome)


def _presenting(visit: Visit, outcome: Outcome) -> None:
    state = st.session_state
    state.update({"present.title": outcome.project.title, "present.hides": outcome.project.hides_names})
    with st.sidebar:
        st.text_input(
            "Title of the papers",
            placeholder=outcome.title,
            max_chars=200,
            key="present.title",
            on_change=lambda: visit.present(title=one_line(state["present.title"])),
        )
        st.toggle(
            "Hide names",
            help="Numbers stand for the people on this page and in the papers. Save keeps the names.",
            key="present.hides",
            on_change=lambda: visit.present(hides_names=state["present.hides"]),
        )
