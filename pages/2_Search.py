"""Step through the search."""

from tbls_ui import page
from tbls_ui.player.component import show_player
from tbls_ui.player.payload import run_payload
from tbls_ui.running import current_result

visit = page.set_up("Search")
page.heading("Search")

result = current_result(visit)
show_player(visit.remember("player", result, lambda: run_payload(result)), visit.autoplay)
