"""Step through the search."""

from tbls_core.algorithms import ALGORITHMS
from tbls_ui.search.playback import play, show_without_playing
from tbls_ui.shell import page
from tbls_ui.shell.running import current_result, second_result

visit = page.set_up("Search")
page.heading("Search")

result = current_result(visit)
if ALGORITHMS[result.settings.algorithm].plays:
    play(visit, result, second_result(visit, result.settings))
else:
    show_without_playing(visit, result)
