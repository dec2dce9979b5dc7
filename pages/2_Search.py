"""Step through the search."""

from tbls_ui import page
from tbls_ui.playback import play
from tbls_ui.running import current_result, second_result

visit = page.set_up("Search")
page.heading("Search")

result = current_result(visit)
play(visit, result, second_result(visit, result.settings))
