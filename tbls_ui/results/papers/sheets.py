"""An allocation as CSV and as a workbook."""

from tbls_core.files.matchings import csv_text
from tbls_core.files.own_workbook import workbook_bytes
from tbls_core.model.allocation import Allocation
from tbls_core.model.drafts.draft import FORMAT_VERSION
from tbls_core.model.gc_pause import without_collecting
from tbls_ui.results import tables
from tbls_ui.results.headline import headline, percent, shares, verdict
from tbls_ui.results.outcome import Outcome
from tbls_ui.wording.changes import change_rows
from tbls_ui.wording.results import figures
from tbls_ui.wording.rules import rules_in_brief


@without_collecting()
def allocation_csv(allocation: Allocation) -> bytes:
    return csv_text(tables.matching_rows(allocation)).encode("utf-8-sig")  # Excel needs the byte-order mark


def allocation_workbook(outcome: Outcome) -> bytes:
    allocation, instance = outcome.allocation, outcome.instance
    summary: tables.Rows = [[outcome.title], [outcome.dated], [], [verdict(allocation)]]
    counts = shares(allocation)
    summary += [[label, count, percent(count, max(sum(counts.values()), 1))] for label, count in counts.items()]
    summary += [[], *([line] for line in headline(outcome)), []]
    summary += [["Rule", line] for line in rules_in_brief(instance)]
    summary += [["Assumed in reading", line] for line in outcome.assumptions]
    changes = [] if outcome.hides_names else outcome.since_announced
    optional = {
        "Supervisors": tables.supervisor_rows(allocation),
        "Changes": change_rows(instance, changes, ("Announced", "Now")),
        "Decisions": tables.decision_rows(outcome),
    }
    return workbook_bytes(
        {
            "Summary": summary,
            "Matching": tables.matching_rows(allocation),
            "Rosters": tables.roster_rows(allocation),
            "Places": tables.place_rows(allocation),
            "Left out": tables.left_out_rows(outcome),
            **{name: rows for name, rows in optional.items() if rows[1:]},
            "Figures": [("Figure", "Value", "Meaning"), *figures(allocation)],
            "Settings": [("Format version", FORMAT_VERSION), *tables.settings_rows(outcome)],
        }
    )
