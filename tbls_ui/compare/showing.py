"""Putting a chart or a summary on the page, each with the means to save it for a paper."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from tbls_ui.shell.markup import literal
from tbls_ui.wording.summaries import Summary

_DOWNLOAD_ICON = ":material/download:"
_REMARKS_AND_BUTTONS = (4, 1)  # their widths


def show_chart(figure: go.Figure, name: str, alt: str) -> None:
    """``name`` is for the SVG file that the chart's camera button saves."""
    config = {
        "displayModeBar": True,  # and not only under the mouse, so that saving can be found
        "displaylogo": False,
        # Streamlit leaves the camera out of the usual buttons, since we turn off its own export of tables.
        "modeBarButtons": [["toImage"], ["zoom2d", "pan2d", "resetScale2d"]],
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
    remarks, buttons = st.columns(_REMARKS_AND_BUTTONS)
    remarks.caption(literal(" ".join(summary.remarks)))
    with buttons.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
        for label, ending, write, hint in (
            ("CSV", "csv", summary.csv, "This table, with each figure in a column of its own and not rounded."),
            ("LaTeX", "tex", summary.latex, "This table, for a paper. The camera over a chart saves that as SVG."),
        ):
            file = f"{summary.name}.{ending}"
            st.download_button(
                label, write, file, key=f"save.{file}", help=hint, icon=_DOWNLOAD_ICON, on_click="ignore"
            )
