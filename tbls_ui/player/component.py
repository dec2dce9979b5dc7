"""Putting the player or a still graph on a Streamlit page."""

import streamlit as st

from tbls_ui.player.assets import plotly_module, script, stylesheet
from tbls_ui.player.payload import Payload

# Plotly puts its styles in the page's head, which a shadow root would not see.
_VIEW = st.components.v2.component("tbls_view", js=script("component.js"), css=stylesheet(), isolate_styles=False)
# Plotly has a component to itself so that its megabytes are sent once, and not again with every new run.
_PLOTLY = st.components.v2.component("tbls_plotly", js=plotly_module())


def show_player(payload: Payload, autoplay: str | None) -> None:
    """The player starts by itself, from the beginning, once for each new ``autoplay`` token."""
    _VIEW(key="player", data={**payload, "autoplay": autoplay})
    _PLOTLY(key="plotly")


def show_graph(payload: Payload, key: str, height: int) -> None:
    _VIEW(key=key, data={**payload, "height": height})
