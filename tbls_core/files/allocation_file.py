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


class Saved(NamedTuple):
    """A saved allocation in two pieces. The head changes with every step, and a part never does."""

    head: dict[str, Any]
    parts: dict[str, str]  # the texts of blobs, by name

    @property
    def size(self) -> int:
        return len(json.dumps(self.head)) + sum(map(len, self.parts.values()))


def is_allocation(data: object) -> bool:
    return isinstance(data, Mapping) and data.get("format") == ALLOCATION_FORMAT


def looks_like_an_allocation(content: object) -> bool:
    return isinstance(content, bytes) and f'"{ALLOCATION_FORMAT}"'.encode() in content[:100]


def write_allocation(history: History) -> str:
    head, parts = saved(history)
    return format_json({**head, "parts": parts})


def saved(history: History) -> Saved:
    parts: dict[str, str] = {}

    def stored(blob: Blob) -> str:
        parts[blob.name] = blob.text
        return blob.name

    def file_data(file: File) -> list[str]:
        return [file.name, stored(file.blob)]

    def step_data(step: Step) -> dict[str, Any]:
        return {
            "decisions": [{"kind": each.key, **to_plain(each, {File: file_data})} for each in step.decisions],
            "data": step.data and stored(step.data.packed()),
            "record": step.record and stored(step.record.blob),
        }

    body = {
        "hides_names": history.hides_names,
        "permanent": history.permanent,
        "steps": list(map(step_data, history.steps)),
        "undone": list(map(step_data, history.undone)),
    }
    return Saved({"format": ALLOCATION_FORMAT, "version": ALLOCATION_VERSION, **body, "seal": _seal(body)}, parts)


def require_savable(history: History, limits: ReadLimits) -> None:
    """So that whatever is held can be saved and opened again. A quarter is left for what the method finds next."""
    if saved(history).size > limits.saved_megabytes * MEGABYTE * 3 // 4:
        raise InputError(
            "With all its earlier files and steps, this allocation would be too large to save and open again. "
            "Download its lists on the Instance page, and start a new allocation from those."
        )


def _seal(body: Mapping[str, Any]) -> str:
    """It shows accidental damage, and is no signature. The parts' names are digests, so it covers them too."""
    return sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()[:16]


@without_collecting()
def read_allocation(data: Mapping[str, Any], limits: ReadLimits = LIBRARY_LIMITS) -> History:
    """The history as it was saved, with its present result checked afresh. Raises ``InputError`` if it is damaged."""
    check_version(data.get("version"), ALLOCATION_VERSION)
    try:
        history = read_version_1(data, limits) if int(data["version"]) == 1 else _read(data, limits)
        if history.data is not None:
            _ = history.problem, history.announced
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
    taken = len(body["steps"])
    return History(steps[:taken], steps[taken:], body["permanent"], bool(body["hides_names"]))


class _Parts:
    """Unpacks each part once, and refuses to unpack more in all than an honest file holds."""

    def __init__(self, texts: Mapping[str, str], limits: ReadLimits) -> None:
        self._texts, self._limits, self._bytes_left = texts, limits, 3 * limits.part_bytes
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
        decisions = tuple(_decision(dict(each), parts) for each in step["decisions"])
        state = state.after(decisions)
        data, record = step["data"], step["record"]
        yield Step(decisions, state, parts.data(data) if data else None, parts.record(record) if record else None)


def _decision(fields: dict[str, Any], parts: _Parts) -> Decision:
    decision: Decision = from_plain(KINDS[fields.pop("kind")], fields, {File: parts.file})
    if isinstance(decision, Answer):
        options_in(decision.answers)
    return decision
