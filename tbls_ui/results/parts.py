"""What several tabs of Results share: tables, choosing someone, and making a change."""

from collections import Counter
from collections.abc import Callable

import pandas as pd
import streamlit as st

from tbls_core.explain.changes import EFFECTS, Change
from tbls_core.model.edits import Edits
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.runs.project import Project
from tbls_ui.results.tables import Rows, change_rows
from tbls_ui.shell.markup import bullets, table_html
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import choose_best

TAB = "part"  # the key of the tabs
_WRAPPED_ROWS = 300
_FAULTS = "results.faults"


def key_for(instance: Instance, name: str) -> str:
    """A choice among its agents must not outlive an instance."""
    return f"{name}.{instance.fingerprint[:12]}"


def frame(rows: Rows) -> pd.DataFrame:
    """A heading that comes again gains a space, since the page takes no two alike."""
    columns = [f"{heading}{' ' * rows[0][:at].count(heading)}" for at, heading in enumerate(rows[0])]
    return pd.DataFrame(rows[1:], columns=columns).convert_dtypes()


def show_wrapped(rows: Rows) -> None:
    with st.container(height=420 if len(rows) > 14 else "content", border=False):
        st.html(table_html(rows[0], rows[1 : _WRAPPED_ROWS + 1]))
    if len(rows) > _WRAPPED_ROWS + 1:
        st.caption(f"These are the first {_WRAPPED_ROWS} of {len(rows) - 1:,}.")


def show_changes(instance: Instance, changes: list[Change], columns: tuple[str, str], why: bool = True) -> None:
    if not changes:
        st.markdown("Nobody's place differs.")
        return
    counts = Counter(change.effect for change in changes)
    st.markdown(" · ".join(f"{effect}: **{counts[effect]:,}**" for effect in EFFECTS if counts[effect]))
    show_wrapped(change_rows(instance, changes, columns, why))


def changed(visit: Visit, make: Callable[[], Project]) -> Project | None:
    """Shows why, if it cannot be made."""
    try:
        return in_turn(is_large(visit.instance), "Making the change", make)
    except InputError as error:
        st.error(f"That cannot be, so nothing was changed.\n\n{bullets(error.summary())}")
        return None


def make_change(visit: Visit, edits: Edits) -> None:
    """For a button's callback. Any fault waits for ``show_faults``."""
    try:
        project = visit.project.changed(edits)
    except InputError as error:
        st.session_state[_FAULTS] = error.summary()
    else:
        take(visit, project)


def take(visit: Visit, project: Project) -> None:
    visit.amend(project)
    if project.basis is not None or project.instance.limits:
        choose_best()


def show_faults() -> None:
    if faults := st.session_state.pop(_FAULTS, None):
        st.error(f"That cannot be, so nothing was changed.\n\n{bullets(faults)}")


def open_tab(name: str) -> None:
    st.session_state[TAB] = name
