"""A run as one HTML file, with the same player, that needs no server and no network."""

import json
from html import escape

from plotly.offline import get_plotlyjs

from tbls_core.runs.result import Result
from tbls_ui.player.assets import script, stylesheet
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
<header><h1>{title}</h1><p>{about}</p></header>
<main class="tb-root" data-kind="player"><noscript>This replay needs JavaScript.</noscript></main>
<script id="run" type="application/json">{data}</script>
<script>{plotly}</script>
<script type="module">{player}</script>
</body>
</html>
"""


def replay_html(result: Result, overlay: Payload | None = None) -> str:
    # With no "<" in it, nothing in the data can end its element.
    data = json.dumps(run_payload(result) | {"overlay": overlay}).replace("<", "\\u003c")
    return _PAGE.format(
        title=escape(title_of(result.instance)),
        about=escape(f"{result.instance.outline()}. {provenance(result)}"),
        css=stylesheet(),
        data=data,
        plotly=get_plotlyjs(),
        player=script("replay.js"),
    )
