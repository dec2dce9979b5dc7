"""What several tabs of Results share."""

import pandas as pd
import streamlit as st

from tbls_core.model.instance import Instance
from tbls_ui.results.tables import Rows

TAB = "part"  # the key of the tabs


def key_for(instance: Instance, name: str) -> str:
    """A choice among its agents must not outlive an instance."""
    return f"{name}.{instance.fingerprint[:12]}"


def frame(rows: Rows) -> pd.DataFrame:
    """A heading that comes again gains a space, since the page takes no two alike."""
    columns = [f"{heading}{' ' * rows[0][:at].count(heading)}" for at, heading in enumerate(rows[0])]
    return pd.DataFrame(rows[1:], columns=columns).convert_dtypes()


def open_tab(name: str) -> None:
    st.session_state[TAB] = name
