"""What the browser is sent: the instance and the log as packed arrays, and the words that go with them."""

import base64
import hashlib
import zlib
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tbls_core.algorithms import ALGORITHMS, BASES
from tbls_core.explain.cycles import Cycle, cycles_in, revisits
from tbls_core.explain.parting import Parting
from tbls_core.model.goals import EQUAL
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints
from tbls_core.model.words import SIDES
from tbls_core.runs.events import Event, Move
from tbls_core.runs.hand_moves import last_steerable, rule_share
from tbls_core.runs.result import Result
from tbls_core.runs.trace import Trace
from tbls_ui.player.landscape import is_small
from tbls_ui.player.ordering import RAIL_ROWS, drawing_order
from tbls_ui.wording.results import ending, file_stem, title_of

Payload = dict[str, Any]

_CYCLES_SENT = 100


def graph_payload(
    instance: Instance,
    matching: Ints,
    *,
    rows: Ints | None = None,
    marks: dict[str, list[int]] | None = None,
    order: Ints | None = None,
    pickable: bool = False,
) -> Payload:
    """One still matching. ``rows`` is a ``drawing_order``, by default the one for this matching.

    ``marks`` lists pairs under "added", "removed", "candidate", "refused" or "blocking"; ``order`` is a tie-breaking.
    """
    rows = drawing_order(instance, matching) if rows is None else rows
    content = {
        "matching": _packed(matching),
        "marks": {mark: [int(pair) for pair in pairs] for mark, pairs in (marks or {}).items()},
        "order": None if order is None else _packed(order),
        "pickable": pickable,
    }
    version = _digest(instance.fingerprint, rows.tobytes(), content)
    return {"kind": "graph", "version": version, "market": _market(instance, rows), **content}


def run_payload(result: Result, rows: Ints | None = None, trace: Trace | None = None) -> Payload:
    """A whole run, for a player that has no Python to turn to. A page adds to this what it can offer.

    ``rows`` is an ``arrangement``. ``trace`` replaces the result's own, when some of the iterations that the result
    only sums up have been expanded. ``RunData`` in ``js/model/playback.js`` describes the keys.
    """
    instance, settings = result.instance, result.settings
    trace = trace or result.trace
    algorithm = ALGORITHMS[settings.algorithm]
    # The same while the run is steered or extended, which lets the player keep its place.
    run = _digest(instance.fingerprint, replace(settings, iterations=0, time_limit=None))
    views = ["watch", "debug"] if algorithm.has_goal else ["watch", "steps", "debug"]
    return {
        "kind": "player",
        "run": run,
        "instance": instance.fingerprint,
        "title": title_of(instance),
        "version": _digest(
            run,
            result.moves,
            rule_share(result.moves),
            result.stop,
            zlib.crc32(trace.subjects.data),
            trace.iterations,
            result.upper_bound,
        ),
        "market": _market(instance, arrangement(result) if rows is None else rows),
        "log": _log(result, trace, cycles_in(trace)[:_CYCLES_SENT]),
        "telling": _telling(result),
        "ending": _ending(result),
        "fileStem": file_stem(instance),
        "moves": [move.iteration for move in result.moves],
        "views": [*views, "build", "all"] if is_small(instance) else views,
        "opensIn": "steps" if _only_proposes(result) else "watch",
        "live": False,
        "overlay": None,
        "extra": None,
        "opened": None,
        "landscape": None,
        "start": None,
    }


def _log(result: Result, trace: Trace, cycles: Sequence[Cycle] = ()) -> Payload:
    """The log of a run, as ``LogData`` in ``js/model/timeline.js``."""
    settings, log = result.settings, trace.rows
    algorithm = ALGORITHMS[settings.algorithm]
    columns = {name: _packed(log[name]) for name in ("adjusted", "undone", "slack", "examined")}
    columns |= {"fellBack": _packed(log["fell_back"]), "address": _packed(_rows_in(result.trace, trace))}
    return {
        "Event": {event.name: event.value for event in Event},
        "Move": {move.name: move.value for move in Move},
        "events": events_payload(trace),
        "rows": columns | _plotted(trace),
        "bound": result.upper_bound,
        "steerUntil": last_steerable(settings),
        "secondPlot": _second_plot(result),
        "countsImprovements": algorithm.has_goal,
        "bigM": trace.big_m,
        "repairBudget": trace.repair_budget,
        "tallies": None if trace.tallies is None else trace.tallies.tolist(),
        "gains": [iteration for iteration, _ in trace.gains],
        "cycles": [
            {"entries": cycle.entries, "rows": _packed(cycle.rows), "beginnings": cycle.beginnings.tolist()}
            for cycle in cycles
        ],
    }


def _telling(result: Result) -> Payload:
    """What the player's sentences need to know besides the log."""
    settings = result.settings
    algorithm = ALGORITHMS[settings.algorithm]
    rule = rule_share(result.moves)
    return {
        "base": BASES[str(settings.base_algorithm)],
        "pdb": settings.base_algorithm == "pdb",
        "proposing": SIDES.index(settings.proposing),
        "iterates": algorithm.iterates,
        "onPlateaus": algorithm.is_ours,
        "evensOut": algorithm.evens_out,
        "byBias": algorithm.restricts_by_bias,
        "openedByHand": any(move.iteration == 0 for move in result.moves),
        "rule": None if rule is None else {"name": rule.name, "until": result.moves[rule.moves - 1].iteration},
        "disruptionProbability": settings.disruption_probability,
    }


def _only_proposes(result: Result) -> bool:
    """Whether the run has proposals that match someone, and no search after them."""
    algorithm = ALGORITHMS[result.settings.algorithm]
    return result.size > 0 and not algorithm.has_goal and not (algorithm.iterates and result.instance.has_ties)


def arrangement(result: Result) -> Ints:
    """The order in which to draw the agents. A run of proposals alone keeps the file's order, to hide its outcome."""
    return file_order(result.instance) if _only_proposes(result) else drawing_order(result.instance, result.matching)


def file_order(instance: Instance) -> Ints:
    """The agents in the order of the instance's file."""
    return np.arange(len(instance.names))


def _rows_in(own: Trace, opened: Trace) -> Ints:
    """For each row of ``opened``, its index in the run's ``own`` trace, or NOBODY. Links name rows by that index."""
    if opened is own:
        return np.arange(len(own.rows))
    rows = np.searchsorted(own.rows["iteration"], opened.rows["iteration"])
    rows[-1] = own.last
    same = (own.rows["iteration"][rows] == opened.rows["iteration"]) & (own.rows["move"][rows] == opened.rows["move"])
    return np.where(same, rows, NOBODY)


def _plotted(trace: Trace) -> Payload:
    """The columns of the log that the plots need."""
    rows = trace.rows
    columns = {name: rows[name] for name in ("iteration", "move", "candidates", "repairs")} | {
        "size": trace.sizes,
        "cost": trace.costs,
        "leftSum": rows["left_sum"],
        "rightSum": rows["right_sum"],
        "bestIteration": rows["best_iteration"],
        "revisit": revisits(trace),
    }
    return {name: _packed(column) for name, column in columns.items()}


def _second_plot(result: Result) -> str:
    """The measure that is at first plotted under the size. ``js/model/measures.js`` defines the names."""
    instance, settings = result.instance, result.settings
    if ALGORITHMS[settings.algorithm].has_goal:
        return "cost" if settings.goal == EQUAL else "meanChoice"
    if instance.one_to_one and all(instance.has_preferences):
        return "cost"
    return "rightSum" if instance.has_preferences == (False, True) else "meanChoice"


def _ending(result: Result) -> str:
    """The sentence that says why the run stops."""
    if result.instance.has_ties or ALGORITHMS[result.settings.algorithm].has_goal:
        return ending(result)
    return "Without ties, every stable matching matches the same agents, so no search can place more."


def events_payload(trace: Trace, first: int = 0) -> Payload:
    """The events of the iterations from ``first`` on."""
    ends = trace.rows["events_end"]
    skipped = ends[first - 1] if first else 0
    return {
        "first": first,
        "kinds": _packed(trace.kinds[skipped:]),
        "subjects": _packed(trace.subjects[skipped:]),
        "ends": _packed(ends[first:] - skipped),
        "detailed": _packed(trace.rows["detailed"][first:]),
    }


def steps_bytes(events: Payload) -> int:
    """The approximate size of an ``events_payload``, in bytes."""
    return len(events["kinds"]["bytes"]) + len(events["subjects"]["bytes"])


def overlay_payload(second: Result, label: str, trace: Trace | None = None) -> Payload:
    """A second run's curves. ``trace`` is as for ``run_payload``."""
    return {"label": label, "rows": _plotted(trace or second.trace)}


def comparison_payload(second: Result, trace: Trace, parting: Parting) -> Payload:
    """A second run's log, for setting its moves beside the first's. ``trace`` is as for ``run_payload``."""
    telling = _telling(second)
    return {
        "version": _digest(zlib.crc32(trace.subjects.data), zlib.crc32(trace.rows["move"].tobytes()), telling, parting),
        "log": _log(second, trace),
        "telling": telling,
        "firstMove": parting.first_move,
        "firstMatching": parting.first_matching,
        "comparedUntil": parting.compared_until,
    }


def _market(instance: Instance, order: Ints) -> Payload:
    """The instance, as ``MarketData`` in ``js/model/market.js``. ``order`` is the order of drawing the agents."""
    lists, rank = instance.lists, instance.lists.rank
    if instance.several_each:  # the player orders a list by its ranks, and a fixed pair comes first at both ends
        rank = np.where(rank[lists.twin] == 0, 0, rank)
    return {
        "names": instance.names,
        "leftCount": lists.left_count,
        "sides": [asdict(side) for side in instance.sides],
        "hasPreferences": instance.has_preferences,
        "hasLimits": bool(instance.limits or instance.minimums),
        "railRows": RAIL_ROWS,
        "order": _packed(order),
        "rank": _packed(rank),
        **{name: _packed(getattr(lists, name)) for name in ("capacity", "start", "twin")},
    }


def _packed(values: NDArray[Any]) -> dict[str, str]:
    """Whole numbers from -1 up, in the narrowest of the browser's array types that holds them."""
    largest = int(values.max(initial=0))
    name = next((name for name in ("int8", "int16", "int32") if largest <= np.iinfo(name).max), "float64")
    raw = values.astype(np.dtype(name).newbyteorder("<")).tobytes()
    return {"type": name, "bytes": base64.b64encode(raw).decode()}


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
