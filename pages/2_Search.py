"""Step through the search."""

import streamlit as st

from tbls_core.algorithms import ALGORITHMS
from tbls_ui.search.playback import play, show_without_playing
from tbls_ui.search.second_run import second_run
from tbls_ui.shell import page
from tbls_ui.shell.running import current_result

visit = page.set_up("Search")
page.heading("Search")

# These come first in the sidebar, so that no offer of the run's own pushes them out of sight.
top = st.sidebar.container(gap="xsmall")
form, downloads, overlay = (top.container(gap="xsmall") for _ in range(3))
result = current_result(visit, form)
if ALGORITHMS[result.settings.algorithm].plays:
    play(visit, result, second_run(visit, result, overlay), downloads)
else:
    show_without_playing(visit, result)
