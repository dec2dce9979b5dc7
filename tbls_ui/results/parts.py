"""What several tabs of Results share."""

import pandas as pd
import streamlit as st

from tbls_core.model.instance import Instance
from tbls_ui.results.tables import Rows

TAB = "part"  # the key of the tabs


def key_for(instance: Instance, name: str) -> str:
    """Return a widget's key that changes with the instance, so that a chosen agent is not kept for another."""
    return f"{name}.{instance.fingerprint[:12]}"


def frame(rows: Rows) -> pd.DataFrame:
    """Return the rows as a DataFrame. A repeated heading gains a space, since Streamlit refuses two that are equal."""
    header, *body = rows
    columns = [heading + " " * header[:position].count(heading) for position, heading in enumerate(header)]
    return pd.DataFrame(body, columns=columns).convert_dtypes()


def open_tab(name: str) -> None:
    st.session_state[TAB] = name
