"""The home page."""

import streamlit as st

from tbls_core.files.samples import load_sample
from tbls_core.model.words import counted
from tbls_core.runs.settings import Settings
from tbls_ui.instance.pickers import open_at_upload
from tbls_ui.learn import parts
from tbls_ui.player.component import load_plotly
from tbls_ui.player.ordering import drawing_order
from tbls_ui.shell import page
from tbls_ui.shell.settings_form import reset_settings

visit = page.set_up("Home")

st.title("Stable matchings with ties", anchor=False)
st.markdown(
    "People rank one another, and some of their choices are **tied**. A matching is **stable** when no two of them "
    "would both rather be together. How the ties are broken decides how many get a partner, so a lottery leaves "
    "people out. **TBLS**, a local search by Junyuan Qiu, keeps reordering the ties to match more; "
    "**TBLS-E** also tries to treat both sides equally."
)

teach, research, allocate = st.columns(3, border=True)
with teach:
    st.markdown("**To teach**  \nA week of lessons for the projector, on our examples or yours.")
    if st.button("Learn the ideas", type="primary", icon=":material/school:"):
        st.switch_page(page.LEARN)
with research:
    st.markdown("**To study the search**  \nStep into any move, see why it is stuck, and steer it.")
    if st.button("Watch an example", type="primary", icon=":material/play_arrow:"):
        visit.choose(load_sample("lottery"))
        visit.search.start_at(play=True, view="watch")
        reset_settings()
        st.switch_page(page.SEARCH)
with allocate:
    st.markdown("**To allocate people**  \nFrom your spreadsheet to a result that you can explain.")
    if st.button("Use my own preferences", type="primary", icon=":material/list_alt:"):
        open_at_upload()
        st.switch_page(page.INSTANCE)

example = load_sample("table-1")
result = parts.trial(example, Settings())
rows = drawing_order(example, result.matching)
pictures = {"Ties broken by lottery": result.trace.matching_at(0), "After TBLS": result.matching}
for column, (title, matching) in zip(st.columns(2), pictures.items(), strict=True):
    with column:
        st.markdown(f"**{title}:** {counted(len(matching), 'couple')}")
        parts.graph(example, matching, title, height=280, rows=rows)
st.caption("Table 1 of the paper. Both matchings are stable. Point at someone to see their list.")
load_plotly()
