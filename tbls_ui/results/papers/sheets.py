"""An allocation as CSV, and as a workbook for those who decide."""

from tbls_core.explain.fairness import break_down
from tbls_core.explain.luck import Luck
from tbls_core.files.matchings import csv_text
from tbls_core.files.own_workbook import workbook_bytes
from tbls_core.model.allocation import Allocation
from tbls_core.model.drafts.draft import FORMAT_VERSION
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.words import percent
from tbls_ui.results import tables
from tbls_ui.results.alternatives import comparison_notes, comparison_rows, other_methods
from tbls_ui.results.headline import headline, shares, verdict
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.papers.findings import NO_FINDINGS, Findings, luck_rows, luck_sentences
from tbls_ui.results.papers.method import commands, method_sentences
from tbls_ui.results.tables import Rows
from tbls_ui.wording.changes import change_rows
from tbls_ui.wording.fairness import fairness_rows, fairness_sentences, how_fairness_is_judged
from tbls_ui.wording.luck import draw_name_sentence
from tbls_ui.wording.rules import rules_in_brief


@without_collecting()
def allocation_csv(allocation: Allocation) -> bytes:
    return csv_text(tables.matching_rows(allocation)).encode("utf-8-sig")  # Excel needs the byte-order mark


def allocation_workbook(outcome: Outcome, findings: Findings = NO_FINDINGS) -> bytes:
    allocation = outcome.allocation
    changes = [] if outcome.hides_names else outcome.since_announced
    only_if_filled = {
        "Groups": _groups(outcome, findings.column) if findings.column is not None else [],
        "Luck": _luck(outcome, findings.luck) if findings.luck else [],
        "Supervisors": tables.supervisor_rows(allocation),
        "Changes": change_rows(outcome.instance, changes, ("Announced", "Now")),
        "Decisions": tables.decision_rows(outcome),
    }
    return workbook_bytes(
        {
            "Summary": _summary(outcome),
            "Matching": tables.matching_rows(allocation),
            "Rosters": tables.roster_rows(allocation),
            "Places": tables.place_rows(allocation),
            "Left out": tables.left_out_rows(outcome),
            "Comparison": _comparison(outcome),
            **{name: rows for name, rows in only_if_filled.items() if rows[1:]},
            "Method": _method(outcome),
        }
    )


def _lines(sentences: list[str]) -> Rows:
    return [[sentence] for sentence in sentences]


def _summary(outcome: Outcome) -> Rows:
    counts = shares(outcome.allocation)
    everyone, lines = max(sum(counts.values()), 1), headline(outcome)
    if name := outcome.history.state.draw_name:
        lines.append(draw_name_sentence(name))
    return [
        *_lines([outcome.title, outcome.dated]),
        [],
        [verdict(outcome.allocation)],
        *([label, count, percent(count, everyone)] for label, count in counts.items()),
        [],
        *_lines(lines),
        [],
        *(["Rule", line] for line in rules_in_brief(outcome.instance)),
        *(["Assumed in reading", line] for line in outcome.assumptions),
    ]


def _comparison(outcome: Outcome) -> Rows:
    history = outcome.history
    others = other_methods(history)
    return [*comparison_rows(history, others), [], [comparison_notes(history, others)]]


def _groups(outcome: Outcome, column: str) -> Rows:
    breakdown = break_down(outcome.history, column)
    sentences = [*fairness_sentences(breakdown), how_fairness_is_judged(breakdown)]
    return [*fairness_rows(breakdown, outcome.instance), [], *_lines(sentences)]


def _luck(outcome: Outcome, luck: Luck) -> Rows:
    return [*_lines(luck_sentences(outcome, luck)), [], *luck_rows(outcome, luck)]


def _method(outcome: Outcome) -> Rows:
    return [
        ["Method"],
        *_lines(method_sentences(outcome)),
        *_lines([f"{purpose}: {text}" for purpose, text in commands(outcome)]),
        ["Format version", FORMAT_VERSION],
    ]
