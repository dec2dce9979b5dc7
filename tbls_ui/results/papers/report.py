"""The report: at most two pages for those who decide, then the rosters and the details, and last the method."""

from html import escape

from tbls_core.explain.fairness import break_down
from tbls_core.explain.luck import Luck
from tbls_core.model.words import percent
from tbls_ui.printing.printable import listed, printable
from tbls_ui.results import tables
from tbls_ui.results.alternatives import comparison_notes, comparison_rows, other_methods
from tbls_ui.results.headline import NOT_GIVEN, UNPLACED, headline, shares, verdict
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.papers.findings import NO_FINDINGS, Findings, luck_sentences
from tbls_ui.results.papers.groups_picture import groups_svg
from tbls_ui.results.papers.method import commands, method_sentences
from tbls_ui.shell.markup import table_html
from tbls_ui.wording.changes import change_rows
from tbls_ui.wording.fairness import fairness_rows, fairness_sentences, how_fairness_is_judged
from tbls_ui.wording.luck import draw_name_sentence
from tbls_ui.wording.rules import rules_in_brief

_LONGEST_BAR = 75  # percent of the table's width, which leaves room for the number


def report_html(outcome: Outcome, findings: Findings = NO_FINDINGS) -> str:
    allocation, instance = outcome.allocation, outcome.instance
    students, places = instance.sides
    size = f"{students.count(len(instance.left))}, {places.count(len(instance.right))}, {instance.places:,} seats"
    front = [
        f"<h1>{escape(outcome.title)}</h1>{_aside(f'{outcome.dated} · {size}')}",
        f"<h2>{escape(verdict(allocation))}</h2>{_bars(outcome)}{listed(headline(outcome))}",
        f"<h2>Rules</h2>{listed(rules_in_brief(instance) or [f'None but the capacities of the {places.many}.'])}",
        _comparison(outcome),
        _luck(outcome, findings.luck),
        _groups(outcome, findings.column) if findings.column is not None else "",
    ]
    changes = [] if outcome.hides_names else outcome.since_announced
    rest = [
        f"<h2>Rosters</h2>{tables.rosters_html(allocation, list(allocation.rosters))}",
        _table_section(tables.unplaced_title(instance), tables.unplaced_rows(outcome)),
        _table_section("Changes since the announcement", change_rows(instance, changes, ("Announced", "Now"))),
        _table_section("Decisions", tables.decision_rows(outcome)),
        _table_section("Supervisors", tables.supervisor_rows(allocation)),
        f"<h2>Assumed in reading the files</h2>{listed(outcome.assumptions)}" if outcome.assumptions else "",
        _method(outcome),
    ]
    return printable(outcome.title, f'<div class="page">{"".join(front)}</div>{"".join(rest)}')


def _table(rows: tables.Rows) -> str:
    cells = [[f"{cell:,}" if isinstance(cell, int) else cell for cell in row] for row in rows]
    return table_html(cells[0], cells[1:])


def _table_section(title: str, rows: tables.Rows) -> str:
    """Empty if there is only the header."""
    return f"<h2>{escape(title)}</h2>{_table(rows)}" if rows[1:] else ""


def _answer(question: str, *parts: str) -> str:
    return f'<div class="answer"><h2>{escape(question)}</h2>{"".join(parts)}</div>'


def _paragraph(sentences: list[str]) -> str:
    return f"<p>{escape(' '.join(sentences))}</p>"


def _aside(words: str) -> str:
    return f'<p class="aside">{escape(words)}</p>'


def _bars(outcome: Outcome) -> str:
    counts = shares(outcome.allocation)
    everyone, longest = max(sum(counts.values()), 1), max(*counts.values(), 1)
    bars = "".join(
        f'<tr><td>{label}</td><td><span class="bar{" out" if label in (UNPLACED, NOT_GIVEN) else ""}" '
        f'style="width: {_LONGEST_BAR * count / longest:.1f}%"></span> '
        f"{count:,} ({escape(percent(count, everyone))})</td></tr>"
        for label, count in counts.items()
    )
    return f'<table class="bars">{bars}</table>'


def _comparison(outcome: Outcome) -> str:
    history = outcome.history
    others = other_methods(history)
    return _answer(
        "How does it compare?", _table(comparison_rows(history, others)), _aside(comparison_notes(history, others))
    )


def _luck(outcome: Outcome, luck: Luck | None) -> str:
    sentences = luck_sentences(outcome, luck) if luck else []
    if name := outcome.history.state.draw_name:
        sentences.append(draw_name_sentence(name))
    return _answer("How much was luck?", _paragraph(sentences)) if sentences else ""


def _groups(outcome: Outcome, column: str) -> str:
    breakdown = break_down(outcome.history, column)
    return _answer(
        "Is it fair to each group?",
        _paragraph(fairness_sentences(breakdown)),
        groups_svg(breakdown),
        _table(fairness_rows(breakdown, outcome.instance)),
        _aside(how_fairness_is_judged(breakdown)),
    )


def _method(outcome: Outcome) -> str:
    lines = (f"{escape(purpose)}: <code>{escape(text)}</code>" for purpose, text in commands(outcome))
    return _answer("Method", _paragraph(method_sentences(outcome)), f"<p>{'<br>'.join(lines)}</p>")
