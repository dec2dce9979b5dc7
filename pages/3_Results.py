"""The allocation, for those who must decide on it, announce it and live with it."""

import streamlit as st

from tbls_ui.deciding.preview import show_pending
from tbls_ui.results import answer, by_hand, changes, goals, groups, luck, overview, questions, rules
from tbls_ui.results.parts import TAB
from tbls_ui.shell import page

TO_PRESENT = {
    "Who got what": overview.show_overview,
    "Ask why": questions.show_why,
    "Groups": groups.show_groups,
    "Luck": luck.show_luck,
    "Goals": goals.show_goals,
}
TO_DECIDE = {
    "Rules": rules.show_rules,
    "Changes and what if": changes.show_late_changes,
    "By hand": by_hand.show_by_hand,
    "Check a matching": questions.show_checking,
}

visit = page.set_up("Results")
page.heading("Results")

outcome = answer.outcome_of(visit)
answer.show_answer(visit, outcome)
parts = TO_PRESENT if outcome.hides_names else TO_PRESENT | TO_DECIDE
for tab, show in zip(st.tabs(list(parts), key=TAB, on_change="rerun"), parts.values(), strict=True):
    if tab.open:
        with tab:
            if visit.work.pending and not outcome.hides_names:
                show_pending(visit, visit.work)
            else:
                show(visit, outcome)
