"""The best matching that the search found."""

import streamlit as st

from tbls_core.formats.matchings import write_csv
from tbls_ui import page, report
from tbls_ui.markup import literal
from tbls_ui.player.component import show_graph
from tbls_ui.player.payload import graph_payload
from tbls_ui.readout import file_stem, provenance
from tbls_ui.running import current_result

visit = page.set_up("Results")
page.heading("Results")

result = current_result(visit)
report.show_verdict(result)

picture, figures = st.columns([3, 2], gap="medium")
with picture:
    show_graph(visit.remember("graph", result, lambda: graph_payload(result.instance, result.matching)), "final", 520)
with figures:
    report.show_figures(result)
    st.download_button(
        "Download the matching as CSV",
        lambda: write_csv(result).encode("utf-8-sig"),  # Excel needs the mark to read UTF-8
        f"{file_stem(result.instance)}-matching.csv",
        "text/csv",
        type="primary",
        icon=":material/download:",
        on_click="ignore",
    )
st.caption(literal(provenance(result)))
report.show_tables(result)
