"""Using the pages without a browser."""

import time
from pathlib import Path

from streamlit.testing.v1 import AppTest

from tbls_ui.results.parts import TAB
from tbls_ui.shell import page

_STUCK_AFTER = 300  # seconds, which is many times the longest search


class Visitor(AppTest):
    """Every run ends with the page complete, however long its searches take on this machine.

    In a browser a timer runs the page again while a search shows its progress. Here a loop does.
    """

    def __init__(self, waits=True):
        super().__init__(Path(__file__).parents[2] / page.HOME, default_timeout=_STUCK_AFTER)
        self.waits = waits

    def _run(self, *arguments, **options):
        tab = self.session_state[TAB] if TAB in self.session_state else None  # noqa: SIM401 (it has no get)
        super()._run(*arguments, **options)
        deadline = time.monotonic() + _STUCK_AFTER
        while self.waits and self.is_searching:
            assert time.monotonic() < deadline, "the search never ended"
            if tab:
                self.session_state[TAB] = tab
            super()._run()
        return self

    @property
    def is_searching(self):
        return any(button.label.startswith("Cancel and keep") for button in self.button)
