"""Run files: an instance, the settings, the moves by hand, and the log of what the search did with them.

The log is what makes a run replay the same in a release whose search would choose differently. Events are stored
under their names, and all that can be worked out from them is worked out again on reading.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from enum import IntEnum
from hashlib import sha256
from typing import Any

import numpy as np

from tbls_core.algorithms import ALGORITHMS
from tbls_core.files.text.json_format import format_json
from tbls_core.model.drafts.dictionary import from_dictionary
from tbls_core.model.drafts.draft import check_version
from tbls_core.model.errors import InputError, require_choice, require_number, require_whole, shown
from tbls_core.model.instance import Instance
from tbls_core.model.limits import LIBRARY_LIMITS, MAX_SEED, ReadLimits
from tbls_core.model.lists import NOBODY, Ints, Lists, frozen
from tbls_core.model.rules import GENERAL_VERSION
from tbls_core.model.words import SIDES
from tbls_core.runs.events import ROW, TALLIES, Event, Move
from tbls_core.runs.hand_moves import HandMove, credited_to_rule, entry_of, require_moves, rule_share
from tbls_core.runs.keeping import as_keep
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings
from tbls_core.runs.summaries import fill_in_totals
from tbls_core.runs.trace import Trace

RUN_FORMAT = "tbls-run"
# Version 2 adds rules, the goal, `keep`, the proof, the chains of `best`, and why a run was cut short. Version 3 is
# written only for what it adds: an instance of version 3, and a proof by `exact` that honours supervisors' limits.
# Version 4 is likewise written only for a run whose moves a user's rule chose, and adds the rule's name.
RUN_VERSION = 4
_EXACT_HONOURS_LIMITS_FROM = 3

_COLUMNS = ("events_end", "best_iteration", "adjusted", "candidates", "repairs", "examined", "fell_back", "detailed")
_LATER_COLUMNS = ("iteration", "undone")  # of our own searches, and so not in every file
_ABOUT_AGENTS = (Event.DISRUPTED, Event.EXAMINED, Event.QUEUED, Event.LEADS, Event.FOLLOWS)
_ABOUT_PAIRS = (Event.ADDED, Event.REMOVED, Event.LEFT, Event.JOINED)


def is_run(data: object) -> bool:
    return isinstance(data, Mapping) and data.get("format") == RUN_FORMAT


def looks_like_a_run(content: bytes) -> bool:
    return f'"{RUN_FORMAT}"'.encode() in content[:100]


def write_run(result: Result) -> str:
    return format_json(run_data(result))


def run_data(result: Result) -> dict[str, Any]:
    instance, trace = result.instance, result.trace
    # A run that was cut short is saved as one that was asked to stop there.
    settings = result.settings
    if result.stop.cut_short and not result.ended_in_solver:
        settings = replace(settings, iterations=trace.iterations, time_limit=None)
    moves = tuple(move for move in result.moves if move.iteration <= trace.iterations)
    rule = rule_share(moves)
    return {
        "format": RUN_FORMAT,
        "version": RUN_VERSION if rule else _version_without_a_rule(result),
        **({} if rule is None else {"rule": rule._asdict()}),
        "settings": asdict(settings),
        "moves": [
            {"iteration": move.iteration, "to_front": [_named(instance, entry) for entry in move.entries]}
            for move in moves
        ],
        "instance": instance.to_dict(),
        **({} if result.keep is None else {"keep": result.keep}),
        "proof": _proof(result),
        "log": {
            "stop": result.stop.name.lower(),
            "big_m": trace.big_m,
            "repair_budget": trace.repair_budget,
            "move_names": [move.name.lower() for move in Move],
            "event_names": [event.name.lower() for event in Event],
            **{name: trace.rows[name].astype(np.int64).tolist() for name in ("move", *_COLUMNS, *_LATER_COLUMNS)},
            "kinds": trace.kinds.tolist(),
            "subjects": trace.subjects.tolist(),
            **({} if trace.tallies is None else _tallied(trace.tallies, trace.gains)),
        },
    }


def _version_without_a_rule(result: Result) -> int:
    return 3 if result.instance.version == GENERAL_VERSION or _is_exact_with_limits(result) else 2


def _is_exact_with_limits(result: Result) -> bool:
    return ALGORITHMS[result.settings.algorithm].proves and result.instance.limits is not None


def _tallied(tallies: Ints, gains: tuple[tuple[int, int], ...]) -> dict[str, list[int]]:
    iterations, sizes = zip(*gains, strict=True)
    return {"tallies": tallies.ravel().tolist(), "gained_in": list(iterations), "gained_sizes": list(sizes)}


def _proof(result: Result) -> dict[str, Any] | None:
    """A proof cannot be checked afresh, so its seal ties it to its instance, goal and matching."""
    if result.proven_bound is None:
        return None
    claims = {"upper_bound": int(result.proven_bound), "goal_proven": result.goal_proven}
    subject = (result.instance.fingerprint, result.settings.chosen_goal, result.matching.tolist(), claims)
    kept = () if result.keep is None else (result.keep,)
    return claims | {"seal": sha256(json.dumps((*subject, *kept)).encode()).hexdigest()[:16]}


def _named(instance: Instance, entry: int) -> list[str]:
    owner, other = instance.lists.owner[entry], instance.lists.other[entry]
    return [SIDES[int(owner >= len(instance.left))], instance.names[owner], instance.names[other]]


def read_run(data: Mapping[str, Any], limits: ReadLimits = LIBRARY_LIMITS) -> Result:
    """The result as it was saved, checked afresh. Raises ``InputError`` if the file is damaged."""
    check_version(data.get("version"), RUN_VERSION)
    instance = Instance(*from_dictionary(data.get("instance"), limits))
    settings = _settings(_part(data, "settings", dict))
    settings.require_fit(instance)
    moves = tuple(_move(instance, move) for move in _part(data, "moves", list))
    require_moves(instance, moves)
    if "rule" in data:
        rule = _part(data, "rule", dict)
        moves = credited_to_rule(moves, rule.get("name"), rule.get("moves"), settings)
    log = _part(data, "log", dict)
    require_choice('The run file\'s "stop"', log.get("stop"), [stop.name.lower() for stop in Stop])
    trace = _trace(instance.lists, log)
    if moves and moves[-1].iteration > trace.iterations:
        raise _damaged("moves")
    matching = frozen(trace.matching_at(trace.best_iteration))
    result = Result.checked(instance, settings, matching, trace, Stop[log["stop"].upper()], moves)
    result = replace(result, keep=as_keep(data["keep"], several_each=True)) if "keep" in data else result
    if not result.verdict.stable_but_for_limits:
        raise InputError(
            "The run file's log does not give a stable matching of its instance, so one of them has been edited. "
            "Open a copy as it was saved."
        )
    match data.get("proof"):
        case None if result.stop is not Stop.GOAL_PROVEN:
            return result
        case {"upper_bound": int(bound), "goal_proven": bool(goal_proven)} as proof:
            result = replace(result, proven_bound=bound, goal_proven=goal_proven)
            if proof == _proof(result):
                ignored_the_limits = int(data["version"]) < _EXACT_HONOURS_LIMITS_FROM and _is_exact_with_limits(result)
                return replace(result, proven_bound=instance.largest_matching_size) if ignored_the_limits else result
    raise InputError("The run file's proof is not of its instance and matching. Open a copy as it was saved.")


def _damaged(key: str) -> InputError:
    return InputError(f'The run file is damaged: its "{key}" is missing or not as it was saved. Open another copy.')


def _part(data: Mapping[str, Any], key: str, kind: type) -> Any:
    if not isinstance(data.get(key), kind):
        raise _damaged(key)
    return data[key]


def _settings(values: dict[str, Any]) -> Settings:
    if unknown := values.keys() - {field.name for field in fields(Settings)}:
        raise InputError(f"The run file has a setting, {shown(min(unknown))}, that this release lacks. Update tbls.")
    return Settings(**values)


def _move(instance: Instance, move: object) -> HandMove:
    match move:
        case {"iteration": int(iteration), "to_front": list(promotions)}:
            return HandMove(iteration, tuple(_entry(instance, promotion) for promotion in promotions))
    raise _damaged("moves")


def _entry(instance: Instance, promotion: object) -> int:
    match promotion:
        case ["left" | "right" as side, str(owner), str(name)]:
            agent = instance.numbers[SIDES.index(side)].get(owner)
            entry = None if agent is None else entry_of(instance, agent, name)
            if entry is None:
                raise InputError(f"A move in the run file needs {shown(name)} in the list of {shown(owner)}.")
            return entry
    raise _damaged("moves")


def _numbers(log: dict[str, Any], key: str, least: int, most: int, length: int | None = None) -> Ints:
    values = _part(log, key, list)
    if length not in (None, len(values)) or not all(type(value) is int and least <= value <= most for value in values):
        raise _damaged(key)
    return np.array(values, dtype=np.int64)


def _codes(log: dict[str, Any], key: str, names_key: str, known: type[IntEnum]) -> Ints:
    """Translate the file's codes, through its own list of names, into this release's."""
    names = _part(log, names_key, list)
    if not all(isinstance(name, str) and name.upper() in known.__members__ for name in names):
        raise _damaged(names_key)
    ours = np.array([known[name.upper()] for name in names], dtype=np.int64)
    return ours[_numbers(log, key, 0, len(names) - 1)]


def _trace(lists: Lists, log: dict[str, Any]) -> Trace:
    require_number('The run file\'s "big_m"', log.get("big_m"), 0, 2**80)
    require_whole('The run file\'s "repair_budget"', log.get("repair_budget"), 0, MAX_SEED)
    moves, kinds = _codes(log, "move", "move_names", Move), _codes(log, "kinds", "event_names", Event)
    entries, count = len(lists.owner), len(moves)
    subjects = _numbers(log, "subjects", NOBODY, entries + len(lists.capacity), len(kinds))
    ends = np.select(
        [np.isin(kinds, _ABOUT_AGENTS), np.isin(kinds, _ABOUT_PAIRS)], [len(lists.capacity), lists.pair_count], entries
    )
    if (~np.isin(kinds, (Event.FELL_BACK, Event.UNDONE)) & ((subjects < 0) | (subjects >= ends))).any():
        raise _damaged("subjects")

    rows = np.zeros(count, ROW)
    rows["iteration"], rows["move"] = np.arange(count), moves
    ranges = {"events_end": (0, len(kinds)), "best_iteration": (0, count - 1), "adjusted": (NOBODY, entries - 1)}
    for name in (*_COLUMNS, *filter(log.__contains__, _LATER_COLUMNS)):
        rows[name] = _numbers(log, name, *ranges.get(name, (0, np.iinfo(np.int32).max)), length=count)
    if not count or rows["events_end"][-1] != len(kinds) or (np.diff(rows["events_end"]) < 0).any():
        raise _damaged("events_end")
    _require_alternating(kinds, subjects)
    fill_in_totals(lists, rows, kinds, subjects)
    events = frozen(kinds.astype(np.uint8)), frozen(subjects.astype(np.int32))
    trace = Trace(lists, frozen(rows), *events, float(log["big_m"]), log["repair_budget"])
    return _with_tallies(trace, log) if "tallies" in log else trace


def _with_tallies(trace: Trace, log: dict[str, Any]) -> Trace:
    moves, tallies = [Move[name.upper()] for name in log["move_names"]], np.zeros((len(Move), len(TALLIES)), np.int64)
    tallies[moves] = _numbers(log, "tallies", 0, MAX_SEED, len(moves) * len(TALLIES)).reshape(len(moves), -1)
    iterations = _numbers(log, "gained_in", 0, trace.iterations)
    sizes = _numbers(log, "gained_sizes", 0, trace.lists.left_count, len(iterations))
    if not len(sizes) or (np.diff(iterations) <= 0).any():
        raise _damaged("gained_in")
    return replace(trace, tallies=tallies, gains=tuple(zip(iterations.tolist(), sizes.tolist(), strict=True)))


def _require_alternating(kinds: Ints, subjects: Ints) -> None:
    """Each pair is added, removed, added, and so on."""
    at = np.flatnonzero((kinds == Event.ADDED) | (kinds == Event.REMOVED))
    at = at[np.argsort(subjects[at], kind="stable")]
    turn = np.arange(len(at)) - np.searchsorted(subjects[at], subjects[at])
    if ((kinds[at] == Event.REMOVED) != turn % 2).any():
        raise _damaged("kinds")
