"""Saved allocations: a history in one file, with its files, the data that they gave, and the method's records."""

import json
from collections.abc import Iterator, Mapping
from functools import cache
from hashlib import sha256
from typing import Any, NamedTuple

from tbls_core.decisions.blobs import Blob
from tbls_core.decisions.data import Data
from tbls_core.decisions.history import History, Step
from tbls_core.decisions.kinds import KINDS, Answer, Decision
from tbls_core.decisions.plain import from_plain, to_plain
from tbls_core.decisions.record import Record
from tbls_core.decisions.state import File, State
from tbls_core.files.allocation_file_v1 import read_version_1
from tbls_core.files.mapping import options_in
from tbls_core.files.text.json_format import format_json
from tbls_core.model.drafts.draft import check_version
from tbls_core.model.errors import InputError
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.limits import LIBRARY_LIMITS, MEGABYTE, ReadLimits

ALLOCATION_FORMAT, ALLOCATION_VERSION = "tbls-allocation", 2

_DAMAGED = "The saved allocation is damaged: a part is missing or was edited. Open another copy."
_FORMAT_WITHIN_BYTES = 100  # of the start of the file
_PARTS_UNPACKED = 3  # all the parts together may unpack to this many times the limit for one


class Saved(NamedTuple):
    """A saved allocation in two pieces: a small head that changes with every step, and parts that never change."""

    head: dict[str, Any]
    parts: dict[str, str]  # the texts of blobs, by name

    @property
    def size(self) -> int:
        """About how many bytes the file takes."""
        return len(json.dumps(self.head)) + sum(map(len, self.parts.values()))


def is_allocation(data: object) -> bool:
    """Whether parsed JSON says that it is a saved allocation."""
    return isinstance(data, Mapping) and data.get("format") == ALLOCATION_FORMAT


def looks_like_an_allocation(content: object) -> bool:
    """Whether a file begins like a saved allocation. It is not parsed."""
    return isinstance(content, bytes) and f'"{ALLOCATION_FORMAT}"'.encode() in content[:_FORMAT_WITHIN_BYTES]


def write_allocation(history: History) -> str:
    """Return the text of the JSON file that holds this history."""
    head, parts = saved(history)
    return format_json({**head, "parts": parts})


def saved(history: History) -> Saved:
    """Serialise a history, with the steps that were undone."""
    parts: dict[str, str] = {}

    def store(blob: Blob) -> str:
        parts[blob.name] = blob.text
        return blob.name

    def file_data(file: File) -> list[str]:
        return [file.name, store(file.blob)]

    def step_data(step: Step) -> dict[str, Any]:
        return {
            "decisions": [
                {"kind": decision.key, **to_plain(decision, {File: file_data})} for decision in step.decisions
            ],
            "data": step.data and store(step.data.packed()),
            "record": step.record and store(step.record.blob),
        }

    body = {
        "hides_names": history.hides_names,
        "permanent": history.permanent,
        "steps": list(map(step_data, history.steps)),
        "undone": list(map(step_data, history.undone)),
    }
    return Saved({"format": ALLOCATION_FORMAT, "version": ALLOCATION_VERSION, **body, "seal": _seal(body)}, parts)


def require_savable(history: History, limits: ReadLimits) -> None:
    """Raise ``InputError`` if the history is nearly too large to be saved and opened again.

    A quarter of the limit is left free for what the method finds next.
    """
    if saved(history).size > limits.saved_megabytes * MEGABYTE * 3 // 4:
        raise InputError(
            "With all its earlier files and steps, this allocation would be too large to save and open again. "
            "Download its lists on the Instance page, and start a new allocation from those."
        )


def _seal(body: Mapping[str, Any]) -> str:
    """Return a checksum against accidental damage. It covers the parts too, since their names are digests."""
    return sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()[:16]


@without_collecting()
def read_allocation(data: Mapping[str, Any], limits: ReadLimits = LIBRARY_LIMITS) -> History:
    """Return the history in the parsed JSON of a saved allocation, with its present result checked afresh.

    Raises ``InputError`` if the file is damaged, is of a later version, or unpacks to more than ``limits`` allow.
    """
    check_version(data.get("version"), ALLOCATION_VERSION)
    try:
        history = read_version_1(data, limits) if int(data["version"]) == 1 else _read(data, limits)
        if history.data is not None:
            _ = history.problem, history.announced  # computing these is the check
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError, RecursionError, StopIteration):
        raise InputError(_DAMAGED) from None
    return history


def _read(data: Mapping[str, Any], limits: ReadLimits) -> History:
    body = {key: data[key] for key in ("hides_names", "permanent", "steps", "undone")}
    if data["seal"] != _seal(body) or not 1 <= body["permanent"] <= len(body["steps"]):
        raise InputError(_DAMAGED)
    steps = tuple(_steps([*body["steps"], *body["undone"]], _Parts(data["parts"], limits)))
    done_count = len(body["steps"])
    return History(steps[:done_count], steps[done_count:], body["permanent"], bool(body["hides_names"]))


class _Parts:
    """Unpacks each part once, and refuses to unpack more in all than a real saved allocation could hold."""

    def __init__(self, texts: Mapping[str, str], limits: ReadLimits) -> None:
        self._texts, self._limits, self._bytes_left = texts, limits, _PARTS_UNPACKED * limits.part_bytes
        self.content, self.data = cache(self._content), cache(self._data)

    def _blob(self, name: str) -> Blob:
        if (blob := Blob(self._texts[name])).name != name:
            raise InputError(_DAMAGED)
        return blob

    def _content(self, name: str) -> bytes:
        content = self._blob(name).content(min(self._bytes_left, self._limits.part_bytes))
        self._bytes_left -= len(content)
        return content

    def _data(self, name: str) -> Data:
        return Data(self._blob(name), self._limits)

    def file(self, value: list[str]) -> File:
        name, part = from_plain(tuple[str, str], value)
        return File(name, self.content(part))

    def record(self, name: str) -> Record:
        record: Record = from_plain(Record, json.loads(self._content(name)))
        return record


def _steps(steps: list[Mapping[str, Any]], parts: _Parts) -> Iterator[Step]:
    state = State()
    for step in steps:
        decisions = tuple(_decision(dict(fields), parts) for fields in step["decisions"])
        state = state.after(decisions)
        data, record = step["data"], step["record"]
        yield Step(decisions, state, parts.data(data) if data else None, parts.record(record) if record else None)


def _decision(fields: dict[str, Any], parts: _Parts) -> Decision:
    decision: Decision = from_plain(KINDS[fields.pop("kind")], fields, {File: parts.file})
    if isinstance(decision, Answer):
        options_in(decision.answers)  # raises if they are not valid
    return decision
