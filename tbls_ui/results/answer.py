"""The top of Results: the answer, the ways to a better one, and what can be taken away."""

from dataclasses import replace
from functools import partial

import streamlit as st

from tbls_core.decisions.kinds import Close, SetTitle, SetUnderMinimum
from tbls_core.explain.choices import lotteries
from tbls_core.files.allocation_file import write_allocation
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.rules import FILL, REPORT
from tbls_ui.deciding.steps import decide, deciding, on_work
from tbls_ui.deciding.undoing import show_decisions, show_undo_and_redo
from tbls_ui.results.better import offer_better
from tbls_ui.results.chart_style import show_chart
from tbls_ui.results.charts import shares_figure
from tbls_ui.results.groups import chosen_column
from tbls_ui.results.headline import headline, shares, troubles, verdict
from tbls_ui.results.luck import current_luck
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.papers.findings import Findings
from tbls_ui.results.papers.notices import notices_html, notices_workbook
from tbls_ui.results.papers.report import report_html
from tbls_ui.results.papers.sheets import allocation_csv, allocation_workbook
from tbls_ui.results.parts import open_tab
from tbls_ui.shell import events, page, warm_up
from tbls_ui.shell.desk import Work
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.queues import for_download, in_turn, is_large
from tbls_ui.shell.running import current_history
from tbls_ui.shell.session import Visit
from tbls_ui.wording.claims import looks_for_gains
from tbls_ui.wording.results import file_stem

_CLOSABLE = 4  # places under their minimum that get a button


def outcome_of(visit: Visit) -> Outcome:
    """Return the outcome of the visitor's history. While the method is at work, the page ends at its progress bar."""
    history = current_history(visit)
    instance, result, largest = history.instance, history.result, visit.search.largest_seen
    in_its_turn = partial(in_turn, is_large(instance))
    with st.container(key="waiting"), warm_up.spinner():
        drawing = partial(in_its_turn, "Drawing lotteries to compare with", partial(lotteries, *history.starting_point))
        drawn = visit.remember("lotteries", history.starting_point, drawing)
        if looks_for_gains(result):
            visit.remember("gains", result, partial(in_its_turn, "Seeing who could gain", lambda: result.bettered))
    return visit.remember("outcome", (history, largest), lambda: Outcome(history, drawn, largest))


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
    with chart:
        show_chart(shares_figure(counts), "shares", alt)
    with st.container(horizontal=True, vertical_alignment="center"):
        offer_better(visit, outcome.result)
        if not outcome.hides_names:
            _offer_to_close(visit.work, outcome)
        _offer_papers(visit.work, outcome, Findings(chosen_column(visit, outcome), current_luck(visit, outcome)))
        if not outcome.hides_names:
            show_undo_and_redo(visit.work)
            show_decisions(visit, visit.work)
    with st.container(key="waiting-refusal"):
        page.show_refusal(visit)
    _show_title_and_hiding(visit.work, outcome)


def _offer_to_close(work: Work, outcome: Outcome) -> None:
    allocation, instance = outcome.allocation, outcome.instance
    minimums = dict(allocation.under_minimum())
    under = sorted(minimums, key=lambda place: allocation.loads[place] - minimums[place])
    for place in under[:_CLOSABLE]:
        name, label = instance.names[place], literal(f"Close {instance.called(place)} and allocate again")
        st.button(label, key=events.key_of("close", name), **deciding(work, Close(name)))
    if under and instance.under_minimum == REPORT:
        hint = "Moves people to meet the minimums, passing nobody over. **Rules** can close small places instead."
        st.button("Fill the minimums", help=hint, **deciding(work, SetUnderMinimum(FILL)))
    if under:
        st.button("Fix someone there", on_click=open_tab, args=("Rules",))


def _offer_papers(work: Work, outcome: Outcome, findings: Findings) -> None:
    instance = outcome.history.instance
    st.download_button(
        "Save",
        for_download(instance, partial(write_allocation, outcome.history)),
        f"{file_stem(instance)}-allocation.json",
        help="One file with your files, every decision and this result. Upload it to carry on, or to check it.",
        icon=":material/save:",
        on_click=on_work(work, _note_that_it_is_saved, only_as_it_is=True),
    )

    def offer(label: str, write: partial[str] | partial[bytes], ending: str) -> None:
        name = f"{file_stem(outcome.instance)}-{ending}"
        st.download_button(label, for_download(instance, write), name, icon=":material/download:", on_click="ignore")

    offer("Printable report", partial(report_html, outcome, findings), "report.html")
    offer("Excel", partial(allocation_workbook, outcome, findings), "matching.xlsx")
    offer("CSV", partial(allocation_csv, outcome.allocation), "matching.csv")
    with st.popover("Notices", icon=":material/mail:"):
        st.caption("Each person's result, and why not their higher choices, naming nobody else. The app sends nothing.")
        offer("Sheet for mail merge", partial(notices_workbook, outcome), "notices.xlsx")
        offer("Pages to print", partial(notices_html, outcome), "notices.html")


def _note_that_it_is_saved(_: Visit, work: Work) -> None:
    work.saved_revision = work.revision


def _show_title_and_hiding(work: Work, outcome: Outcome) -> None:
    title = outcome.history.state.title
    with st.sidebar:
        st.text_input(
            "Title of the papers",
            title,
            placeholder=outcome.title,
            max_chars=200,
            **events.field("title", title, lambda typed: decide(work, SetTitle(one_line(typed))), work.id),
        )
        st.toggle(
            "Hide names",
            outcome.hides_names,
            help="Numbers, drawn by lot, stand for both sides on this page and in the papers. Save keeps the names.",
            **events.field("hides", outcome.hides_names, lambda on: on_work(work, partial(_hide, on))(), work.id),
        )


def _hide(on: bool, _: Visit, work: Work) -> None:
    work.history = replace(work.history, hides_names=on)
