"""What the browser is sent: the instance and the log as packed arrays, and the words that go with them."""

import base64
import hashlib
import zlib
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tbls_core.algorithms import ALGORITHMS, BASES
from tbls_core.model.goals import EQUAL
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.runs.events import Event, Move
from tbls_core.runs.hand_moves import last_steerable
from tbls_core.runs.result import Result
from tbls_core.runs.trace import Trace
from tbls_ui.player.ordering import RAIL_ROWS, drawing_order
from tbls_ui.wording.results import ending, file_stem

Payload = dict[str, Any]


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

    ``marks`` lists pairs under "added", "removed", "candidate" or "blocking"; ``order`` is a tie-breaking.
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


def run_payload(result: Result, arranged_for: Ints | None = None) -> Payload:
    """A whole run, for a player that has no Python to turn to. A page adds to this what it can offer."""
    instance, trace, settings = result.instance, result.trace, result.settings
    algorithm, rows = ALGORITHMS[settings.algorithm], trace.rows
    # The same while the run is steered or extended, which lets the player keep its place.
    run = _digest(instance.fingerprint, replace(settings, iterations=0, time_limit=None))
    columns = {
        name: _packed(rows[name])
        for name in ("iteration", "move", "adjusted", "undone", "slack", "repairs", "examined")
    }
    totals = {
        "size": trace.sizes,
        "cost": trace.costs,
        "leftSum": rows["left_sum"],
        "bestIteration": rows["best_iteration"],
        "fellBack": rows["fell_back"],
    }
    return {
        "kind": "player",
        "run": run,
        "instance": instance.fingerprint,
        "version": _digest(
            run, result.moves, result.stop, zlib.crc32(trace.subjects.data), trace.iterations, result.upper_bound
        ),
        "market": _market(instance, drawing_order(instance, result.matching if arranged_for is None else arranged_for)),
        "log": {
            "Event": {event.name: event.value for event in Event},
            "Move": {move.name: move.value for move in Move},
            "events": events_payload(trace),
            "rows": columns | {name: _packed(column) for name, column in totals.items()},
            "bound": result.upper_bound,
            "steerUntil": last_steerable(settings),
            "secondPlot": "leftSum" if algorithm.has_goal and settings.goal != EQUAL else "cost",
            "countsImprovements": algorithm.has_goal,
            "bigM": trace.big_m,
            "repairBudget": trace.repair_budget,
        },
        "telling": {
            "base": BASES[str(settings.base_algorithm)],
            "pdb": settings.base_algorithm == "pdb",
            "iterates": algorithm.iterates,
            "onPlateaus": algorithm.is_ours,
            "evensOut": algorithm.evens_out,
            "byBias": algorithm.restricts_by_bias,
            "openedByHand": any(move.iteration == 0 for move in result.moves),
            "disruptionProbability": settings.disruption_probability,
        },
        "ending": ending(result),
        "fileStem": file_stem(instance),
        "moves": [move.iteration for move in result.moves],
        "views": ["watch", "debug"] if algorithm.has_goal else ["watch", "steps", "debug"],
        "live": False,
        "overlay": None,
        "extra": None,
        "start": None,
    }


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


def overlay_payload(result: Result, second: Result, label: str) -> Payload:
    """A second run's curves at the first's iterations, and at its own beyond those."""
    ours, theirs, trace = result.trace.rows["iteration"], second.trace.rows["iteration"], second.trace
    axis = np.concatenate([ours, theirs[theirs > ours[-1]]])
    shown = axis[: np.searchsorted(axis, theirs[-1]) + 1]
    rows = np.searchsorted(theirs, shown, side="right") - 1
    best = trace.rows["best_iteration"][rows]
    curves = {"size": trace.sizes, "cost": trace.costs, "leftSum": trace.rows["left_sum"]}
    series = {
        name: {"current": _packed(values[rows]), "best": _packed(values[best])} for name, values in curves.items()
    }
    return {"label": label, "axis": _packed(axis), "series": series}


def _market(instance: Instance, order: Ints) -> Payload:
    lists = instance.lists
    return {
        "names": instance.names,
        "leftCount": lists.left_count,
        "sides": [asdict(side) for side in instance.sides],
        "hasPreferences": instance.has_preferences,
        "railRows": RAIL_ROWS,
        "order": _packed(order),
        **{name: _packed(getattr(lists, name)) for name in ("capacity", "start", "twin", "rank")},
    }


def _packed(values: NDArray[Any]) -> dict[str, str]:
    """Whole numbers from -1 up, in the narrowest of the browser's array types that holds them."""
    largest = int(values.max(initial=0))
    name = next((name for name in ("int8", "int16", "int32") if largest <= np.iinfo(name).max), "float64")
    raw = values.astype(np.dtype(name).newbyteorder("<")).tobytes()
    return {"type": name, "bytes": base64.b64encode(raw).decode()}


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
