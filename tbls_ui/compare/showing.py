"""Putting a chart or a summary on the page, each with the means to save it for a paper."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from tbls_ui.shell.markup import literal
from tbls_ui.wording.summaries import Summary

_DOWNLOAD_ICON = ":material/download:"


def show_chart(figure: go.Figure, name: str, alt: str) -> None:
    """``name`` is for the SVG file that the chart's camera button saves."""
    config = {
        "displayModeBar": True,  # and not only under the mouse, so that saving can be found
        "displaylogo": False,
        "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
        "toImageButtonOptions": {"format": "svg", "filename": name},
    }
    st.plotly_chart(figure, config=config, alt=f"{alt}. The table below has the figures.")


def show_table(summary: Summary, alt: str, scrolls: bool = False) -> None:
    first, *others = summary.header
    while first in others:  # an algorithm may have the name of the first column
        first += " "
    table = pd.DataFrame(summary.rows, columns=[first, *others])
    st.dataframe(table, hide_index=True, height="auto" if scrolls else "content", alt=alt)


def show_summary(summary: Summary, alt: str, scrolls: bool = False) -> None:
    """The table, its remarks, and buttons that save it."""
    show_table(summary, alt, scrolls)
    with st.container(horizontal=True):
        st.caption(literal(" ".join(summary.remarks)))
        for label, ending, write, hint in (
            ("CSV", "csv", summary.csv, "This table, with each figure in a column of its own and not rounded."),
            ("LaTeX", "tex", summary.latex, "This table, with its remarks as the caption. It needs no package."),
        ):
            file = f"{summary.name}.{ending}"
            st.download_button(
                label, write, file, key=f"save.{file}", help=hint, icon=_DOWNLOAD_ICON, on_click="ignore"
            )
