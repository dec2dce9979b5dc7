"""Saved allocations: the data, the mapping, the rules, what was announced, and the run, in one file."""

import base64
import binascii
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from tbls_core.files.mapping import read_mapping
from tbls_core.files.run_file import read_run, run_data
from tbls_core.files.text.json_format import format_json
from tbls_core.model.allocation import Allocation, How, Seating
from tbls_core.model.drafts.dictionary import from_dictionary
from tbls_core.model.drafts.draft import check_version, one_line
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.edits import Edits, edited
from tbls_core.model.errors import InputError, require_whole
from tbls_core.model.instance import Instance
from tbls_core.model.limits import LIBRARY_LIMITS, MAX_CAPACITY, ReadLimits
from tbls_core.runs.project import Announcement, Project
from tbls_core.runs.result import Result

PROJECT_FORMAT, PROJECT_VERSION = "tbls-allocation", 1


class Saved(NamedTuple):
    project: Project
    result: Result
    files: Sequence[tuple[str, bytes]] = ()  # as they were uploaded
    mapping: Mapping[str, Any] | None = None


def is_project(data: object) -> bool:
    return isinstance(data, Mapping) and data.get("format") == PROJECT_FORMAT


def write_project(saved: Saved) -> str:
    project, base = saved.project, saved.project.base

    def allocation(each: Allocation) -> dict[str, Any]:
        instance = None if each.instance == base else each.instance.to_dict()
        return {"instance": instance, "seatings": _seatings_data(each.seatings)}

    announced = project.announced
    return format_json(
        {
            "format": PROJECT_FORMAT,
            "version": PROJECT_VERSION,
            "title": project.title,
            "hides_names": project.hides_names,
            "instance": base.to_dict(),
            "read": {
                "notes": [[getattr(text, "question", text), isinstance(text, Aside)] for text in base.warnings],
                "dropped": base.dropped.tolist(),
                "carried": base.carried,
                "merit": base.merit,
            },
            "edits": vars(project.edits),
            "announced": announced and {"date": announced.date, **allocation(announced.allocation)},
            "basis": project.basis and allocation(project.basis),
            "moves_nobody": project.moves_nobody,
            "steps": [_seatings_data(step) for step in project.steps_for(saved.result)],
            "run": run_data(saved.result),
            "mapping": saved.mapping,
            "files": [[name, base64.b64encode(content).decode()] for name, content in saved.files],
        }
    )


def _seatings_data(seatings: Sequence[Seating]) -> list[list[str | None]]:
    return [[student, place, how.name.lower()] for student, place, how in seatings]


def read_project(data: Mapping[str, Any], limits: ReadLimits = LIBRARY_LIMITS) -> Saved:
    """Raises ``InputError`` if the file is damaged."""
    check_version(data.get("version"), PROJECT_VERSION)
    try:
        return _read(data, limits)
    except InputError:
        raise
    except (AttributeError, IndexError, KeyError, TypeError, ValueError, OverflowError, binascii.Error):
        raise InputError(
            "The saved allocation is damaged: a part is missing or was edited. Open another copy."
        ) from None


def _read(data: Mapping[str, Any], limits: ReadLimits) -> Saved:
    base = _as_read(Instance(*from_dictionary(data["instance"], limits)), data["read"])

    def allocation(part: Mapping[str, Any]) -> Allocation:
        instance = base if part["instance"] is None else Instance(*from_dictionary(part["instance"], limits))
        return Allocation.of(instance, ()).after(_seatings(part["seatings"]))

    edits = Edits(**data["edits"] | {"withdrawn": tuple(data["edits"]["withdrawn"])})
    for seats in edits.capacities.values():
        require_whole("A capacity", seats, 0, MAX_CAPACITY)
    instance, announced = edited(base, edits), data["announced"]
    project = Project(
        base, instance, instance, edits, title=one_line(data["title"]), hides_names=bool(data["hides_names"])
    )
    if announced:
        project = replace(
            project, announced=Announcement(allocation(announced), str(date.fromisoformat(announced["date"])))
        )
    project = project.moving_from(data["basis"] and allocation(data["basis"]), bool(data["moves_nobody"]))
    result = read_run(data["run"], limits)
    solved = project.instance if result.keep is None else project.to_solve
    if result.instance != solved:
        raise InputError("The saved allocation's result is not of its data. Open a copy as it was saved.")
    result = replace(result, instance=solved)
    for step in data["steps"]:
        project = project.with_step(result, _seatings(step))
    if data["mapping"] is not None:
        read_mapping(data["mapping"])
    files = [(one_line(name), base64.b64decode(content, validate=True)) for name, content in data["files"]]
    return Saved(project, result, files, data["mapping"])


def _seatings(rows: list[list[str]]) -> tuple[Seating, ...]:
    return tuple(
        Seating(str(student), None if place is None else str(place), How[how.upper()]) for student, place, how in rows
    )


def _as_read(instance: Instance, read: Mapping[str, Any]) -> Instance:
    """With what the files said besides the lists."""
    left, right = (
        {str(heading): tuple(map(str, texts)) for heading, texts in side.items()} for side in read["carried"]
    )
    merit = tuple(None if each is None else float(each) for each in read["merit"])
    dropped = np.array(read["dropped"], np.int64).reshape(-1, 3)
    notes = tuple(Aside(text) if is_aside else str(text) for text, is_aside in read["notes"])
    sized = [
        *((texts, instance.left) for texts in left.values()),
        *((texts, instance.right) for texts in right.values()),
    ]
    known = (dropped[:, :2] >= 0) & (dropped[:, :2] < len(instance.names))
    if (
        any(len(a) != len(b) for a, b in sized)
        or len(merit) not in (0, len(instance.left))
        or not known.all()
        or len(dropped) > len(notes)
    ):
        raise ValueError
    return replace(instance, warnings=notes, dropped=dropped, carried=(left, right), merit=merit)
