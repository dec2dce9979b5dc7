"""The report: one page for those who decide, and then the rosters."""

from html import escape

from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.goals import EQUAL
from tbls_core.model.rules import FILL
from tbls_core.model.words import capitalised
from tbls_core.runs.settings import Settings
from tbls_ui.printing.printable import listed, printable
from tbls_ui.results import tables
from tbls_ui.results.headline import NOT_GIVEN, UNPLACED, headline, percent, shares, verdict
from tbls_ui.results.outcome import Outcome
from tbls_ui.shell.markup import table_html
from tbls_ui.wording.changes import change_rows
from tbls_ui.wording.results import provenance
from tbls_ui.wording.rules import rules_in_brief

_AIMS = {
    "ranks": "for the best average choice",
    "first-choices": "for the most first choices, then the most second choices, and so on",
    "worst-off": "for the fewest who are far down their lists",
    EQUAL: "for the most even treatment of the two sides",
}


def report_html(outcome: Outcome) -> str:
    allocation, instance = outcome.allocation, outcome.instance
    left, right = instance.sides
    size = f"{left.count(len(instance.left))}, {right.count(len(instance.right))}, {instance.places:,} seats"
    front = [
        f'<h1>{escape(outcome.title)}</h1><p class="aside">{escape(outcome.dated)} · {escape(size)}</p>',
        f"<h2>{escape(verdict(allocation))}</h2>{_bars(outcome)}{listed(headline(outcome))}",
        f"<h2>Rules</h2>{listed(rules_in_brief(instance) or [f'None but the capacities of the {right.many}.'])}",
        f"<h2>Method</h2><p>{escape(' '.join(_method(outcome)))}</p>",
        f"<h2>To repeat it</h2><p>{_repeating(outcome)}</p>",
    ]
    changes = [] if outcome.hides_names else outcome.since_announced
    rest = [
        f"<h2>Rosters</h2>{tables.rosters_html(allocation, list(allocation.rosters))}",
        _section(tables.unplaced_title(instance), tables.unplaced_rows(outcome)),
        _section("Changes since the announcement", change_rows(instance, changes, ("Announced", "Now"))),
        _section("Decisions", tables.decision_rows(outcome)),
        _section("Supervisors", tables.supervisor_rows(allocation)),
        f"<h2>Assumed in reading the files</h2>{listed(outcome.assumptions)}" * bool(outcome.assumptions),
        f'<p class="aside">{escape(provenance(outcome.result))}</p>',
    ]
    return printable(outcome.title, f'<div class="page">{"".join(front)}</div>{"".join(rest)}')


def _section(title: str, rows: tables.Rows) -> str:
    return f"<h2>{escape(title)}</h2>{table_html(rows[0], rows[1:])}" if rows[1:] else ""


def _bars(outcome: Outcome) -> str:
    counts = shares(outcome.allocation)
    everyone, longest = max(sum(counts.values()), 1), max(*counts.values(), 1)
    bars = "".join(
        f'<tr><td>{label}</td><td><span class="bar{" out" if label in (UNPLACED, NOT_GIVEN) else ""}" '
        f'style="width: {75 * count / longest:.1f}%"></span> '
        f"{count:,} ({escape(percent(count, everyone))})</td></tr>"
        for label, count in counts.items()
    )
    return f'<table class="bars">{bars}</table>'


def _method(outcome: Outcome) -> list[str]:
    result, instance, (left, right) = outcome.result, outcome.instance, outcome.instance.sides
    algorithm, (ours, theirs) = ALGORITHMS[result.settings.algorithm], outcome.instance.has_preferences
    chose = f"The {left.many} {'ranked' if ours else 'named'} {right.many}"
    chose += (
        f", and the {right.many} ranked {left.many}."
        if theirs
        else f", which had no preferences among the {left.many}."
    )
    fair = (
        f"A program looked for an allocation in which no {left.one} prefers a {right.one} that could give them a seat"
    )
    fair += " or would rather have them than someone it has." if theirs else "."
    if instance.minimums:
        fair += " An empty seat may be refused for the sake of a minimum."
    if algorithm.has_goal:
        aims = {
            "to give the most seats" if instance.several_each else "to place the most": True,
            "to come nearest to the minimums": instance.minimums is not None and instance.under_minimum == FILL,
            "to share the seats evenly": instance.several_each,
            "for the fewest moves from the one before": result.keep is not None,
            _AIMS[result.settings.chosen_goal]: True,
        }
        aim = f"Among those it aimed {', then '.join(words for words, applies in aims.items() if applies)}"
    elif algorithm.plays and not algorithm.iterates:
        aim = "It made no attempt to place more"
    else:
        aim = "Among those it aimed to place the most, whichever of their choices they got"
    return [chose, fair, f"{capitalised(aim)}; chance settled what was left equal."]


def _repeating(outcome: Outcome) -> str:
    result, usual = outcome.result, vars(Settings())
    given = {
        name: value
        for name, value in vars(result.settings).items()
        if value != usual[name] or name in ("algorithm", "seed")
    }
    if result.stop.cut_short:
        given = {name: value for name, value in given.items() if name != "time_limit"} | {
            "iterations": result.iterations
        }
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in given.items())
    history = outcome.history
    opening = (
        "The file from <b>Save</b> in the TBLS app opens this allocation as it is, and <code>tbls check FILE</code> "
        "confirms it."
    )
    fingerprint = f"The fingerprint of the data is {history.instance.fingerprint[:16]}."
    if result.keep is not None or result.moves or result.ended_in_solver or history.problem.terms.holds_anything:
        return f"{opening} It holds all that led to it, with these settings: <code>{flags}</code>. {fingerprint}"
    but = ", but for what was then done by hand" if history.state.manual else ""
    return f"{opening} <code>tbls solve FILE {flags}</code> works it out again from that file{but}. {fingerprint}"
