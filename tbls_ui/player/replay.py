"""Runs as one HTML file, with the same player, that needs no server and no network."""

import json
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from plotly.offline import get_plotlyjs

from tbls_core.runs.result import Result
from tbls_core.solvers.search.windows import opened_at_gains
from tbls_ui.player.assets import script, stylesheet
from tbls_ui.player.landscape import is_small, landscape
from tbls_ui.player.payload import Payload, run_payload
from tbls_ui.wording.results import provenance, title_of

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<title>{title} · TBLS replay</title>
<style>{css}</style>
</head>
<body class="tb-replay">
<header><h1>{title}</h1><nav aria-label="Replays"></nav><p class="tb-about"></p><p class="tb-notes"></p></header>
<main class="tb-root" data-kind="player"><noscript>This replay needs JavaScript.</noscript></main>
<script id="runs" type="application/json">{data}</script>
<script>{plotly}</script>
<script type="module">{player}</script>
</body>
</html>
"""


class Replay(NamedTuple):
    result: Result
    title: str = ""
    notes: str = ""  # plain text
    overlay: Payload | None = None


def replay_html(result: Result, overlay: Payload | None = None) -> str:
    return course_html(title_of(result.instance), [Replay(result, overlay=overlay)])


def course_html(title: str, replays: Sequence[Replay]) -> str:
    # With no "<" in it, nothing in the data can end its element.
    data = json.dumps([_described(replay) for replay in replays]).replace("<", "\\u003c")
    parts = {"css": stylesheet(), "plotly": get_plotlyjs(), "player": script("replay.js")}
    return _PAGE.format(title=escape(title), data=data, **parts)


def _described(replay: Replay) -> Payload:
    result, instance = replay.result, replay.result.instance
    known = {"overlay": replay.overlay, "landscape": landscape(instance) if is_small(instance) else None}
    return {
        "title": replay.title or title_of(instance),
        "about": f"{instance.outline()}. {provenance(result)}",
        "notes": replay.notes,
        "run": run_payload(result, trace=opened_at_gains(result)) | known,
    }
