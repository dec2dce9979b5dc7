"""What the browser is sent: the instance and the log as packed arrays, and the words that go with them."""

import base64
import hashlib
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tbls_core.algorithms import BASES
from tbls_core.instance import Instance
from tbls_core.lists import Ints
from tbls_core.result import Result
from tbls_core.search.events import Event, Move
from tbls_ui.player.ordering import RAIL_ROWS, drawing_order
from tbls_ui.readout import ending

Payload = dict[str, Any]


def graph_payload(instance: Instance, matching: Ints, arranged_for: Ints | None = None) -> Payload:
    """One still matching. Graphs ``arranged_for`` the same matching have their agents in the same places."""
    order = drawing_order(instance, matching if arranged_for is None else arranged_for)
    return {
        "kind": "graph",
        "version": _digest(instance.fingerprint, matching.tobytes(), order.tobytes()),
        "market": _market(instance, order),
        "matching": _packed(matching),
    }


def run_payload(result: Result) -> Payload:
    """A whole run. ``run`` stays the same when it is extended, which lets the player keep its place."""
    instance, trace = result.instance, result.trace
    run = _digest(instance.fingerprint, replace(result.settings, iterations=0))
    columns = {
        "size": trace.sizes,
        "cost": trace.costs,
        "eventsEnd": trace.rows["events_end"],
        "bestIteration": trace.rows["best_iteration"],
        "move": trace.rows["move"],
        "adjusted": trace.rows["adjusted"],
        "fellBack": trace.rows["fell_back"],
    }
    return {
        "kind": "player",
        "run": run,
        "version": _digest(run, trace.iterations, result.stop),
        "market": _market(instance, drawing_order(instance, result.matching)),
        "log": {
            "Event": {event.name: event.value for event in Event},
            "Move": {move.name: move.value for move in Move},
            "kinds": _packed(trace.kinds),
            "subjects": _packed(trace.subjects),
            "rows": {name: _packed(column) for name, column in columns.items()},
        },
        "base": BASES[result.settings.base_algorithm],
        "ending": ending(result),
    }


def _market(instance: Instance, order: Ints) -> Payload:
    lists = instance.lists
    return {
        "names": instance.names,
        "leftCount": lists.left_count,
        "sides": [asdict(side) for side in instance.sides],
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
