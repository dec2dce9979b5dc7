"""The sidebar's ways to take a run away: as a replay, or as a run file."""

from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tbls_core.files.run_file import write_run
from tbls_core.runs.result import Result
from tbls_ui.player.component import AT_THIS_MOMENT, hand_over
from tbls_ui.player.replay import Replay, course_html
from tbls_ui.shell.queues import for_download, in_turn, is_large
from tbls_ui.shell.session import Visit
from tbls_ui.wording.results import file_stem, title_of

_ICON = ":material/download:"


def offer_downloads(visit: Visit, result: Result, on_screen: Callable[[], Replay], where: DeltaGenerator) -> None:
    """Show the buttons in ``where``. ``on_screen`` gives the run at the moment that the player last reported."""
    instance, search = result.instance, visit.search

    def ask() -> None:
        search.wanted_replay = on_screen()

    with where:
        # Streamlit's own download button could not take the moment along, so the file follows the click.
        st.button(
            "Download replay",
            key=f"{AT_THIS_MOMENT}-replay",
            icon=_ICON,
            width="stretch",
            on_click=ask,
            help="One HTML file that opens at this moment, with no server and no network. It holds everyone's lists.",
        )
        st.download_button(
            "Save run file",
            for_download(instance, partial(write_run, result)),
            f"{file_stem(instance)}-run.json",
            icon=_ICON,
            width="stretch",
            on_click="ignore",
            help="The instance, settings, moves by hand and log. Upload it on the Instance page to carry on.",
        )
        if replay := search.wanted_replay:
            write = partial(course_html, title_of(instance), [replay])
            hand_over(f"{file_stem(instance)}-replay.html", in_turn(is_large(instance), "Making the replay", write))
            search.wanted_replay = None
