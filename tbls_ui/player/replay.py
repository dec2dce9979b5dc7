"""Runs as one HTML file, with the same player, that needs no server and no network."""

import json
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from plotly.offline import get_plotlyjs

from tbls_core.runs.result import Result
from tbls_core.runs.trace import Trace
from tbls_core.solvers.search.windows import Window, opened_at, opened_at_gains, with_windows
from tbls_ui.player.assets import script, stylesheet
from tbls_ui.player.landscape import is_small, landscape
from tbls_ui.player.moment import Moment
from tbls_ui.player.payload import Payload, arrangement, run_payload
from tbls_ui.wording.results import provenance, title_of

_MOVES_OPENED = 10  # a summed-up log is expanded around this many of the last moves by hand
_AROUND_A_MOVE = 2  # iterations expanded on either side of such a move
_KEYS_PER_LOG = ("version", "log")  # the keys of a payload that differ between the logs of one run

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


class _Log(NamedTuple):
    trace: Trace
    opened: int | None = None  # the iteration around which it was expanded


class Replay(NamedTuple):
    """One run in a replay file, with what was on screen when it was saved."""

    result: Result
    title: str = ""
    notes: str = ""  # plain text
    moment: Moment | None = None  # where it opens, if not at the beginning
    overlay: Payload | None = None
    extra: Payload | None = None  # steps that the log lacks, and that were on screen


def replay_html(result: Result, at: int | None = None) -> str:
    """One run, which opens at iteration ``at``. Raises InputError if the run has no such iteration."""
    moment = None if at is None else Moment.at(result, at)
    return course_html(title_of(result.instance), [Replay(result, moment=moment)])


def course_html(title: str, replays: Sequence[Replay]) -> str:
    # With no "<" in it, nothing in the data can end its element.
    """A page called ``title`` that plays each of these replays."""
    data = json.dumps([_replay_data(replay) for replay in replays]).replace("<", "\\u003c")
    parts = {"css": stylesheet(), "plotly": get_plotlyjs(), "player": script("replay.js")}
    return _PAGE.format(title=escape(title), data=data, **parts)


def _replay_data(replay: Replay) -> Payload:
    """One replay, as ``ReplayData`` in ``js/hosts/replay.js``."""
    result, instance = replay.result, replay.result.instance
    moment = replay.moment or Moment({})
    rows = arrangement(result)
    already_single = int(result.trace.is_single.sum())  # iterations that the run's own log has one by one
    logs = []
    for trace, opened in _traces(result, replay.moment):
        run = run_payload(result, rows, trace)
        holds = trace.rows["iteration"][trace.is_single][already_single:].tolist()
        logs.append({key: run.pop(key) for key in _KEYS_PER_LOG} | {"opened": opened, "holds": holds})
    run |= {"overlay": replay.overlay, "extra": replay.extra}
    if is_small(instance):
        run["landscape"] = landscape(instance)
    if moment.values.get("view") == "steer":  # to be looked at only
        run["views"].append("steer")
    return {
        "title": replay.title or title_of(instance),
        "about": f"{instance.outline()}. {provenance(result)}",
        "notes": replay.notes,
        "moment": moment.query,
        "run": run,
        "logs": logs,
    }


def _traces(result: Result, moment: Moment | None) -> list[_Log]:
    """The logs of a replay: first the one that was on screen.

    If that log is summed up, others follow that are expanded around the gains and around the moves by hand.
    They are separate logs because expanding the first would split the summaries that were on screen.
    """
    own = result.trace
    if own.tallies is None:
        return [_Log(own)]
    steered = [move.iteration for move in result.moves[-_MOVES_OPENED:]]
    moves = [Window(at - _AROUND_A_MOVE, at + _AROUND_A_MOVE) for at in steered]
    others = [_Log(trace) for trace in (opened_at_gains(result), with_windows(result, moves)) if trace is not own]
    if moment is None and others:
        return others
    if moment is None or moment.opened is None:
        return [_Log(own), *others]
    return [_Log(opened_at(result, min(moment.opened, result.iterations)), moment.opened), *others]
