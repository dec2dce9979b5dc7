"""Readers and writers of instances. docs/formats.md describes the formats."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from tbls_core.files.mapping import over
from tbls_core.files.options import PerTable, ReadOptions
from tbls_core.files.own_workbook import write_workbook
from tbls_core.files.reading import read_sources
from tbls_core.files.sources import Source
from tbls_core.files.text.decoding import read_bytes
from tbls_core.files.text.json_format import write_json
from tbls_core.files.text.notation import write_notation
from tbls_core.files.text.numbered import write_numbered
from tbls_core.model.errors import as_instance_error
from tbls_core.model.instance import Instance
from tbls_core.model.limits import LIBRARY_LIMITS, ReadLimits
from tbls_core.runs.result import Result

WRITERS: dict[str, Callable[[Instance], bytes]] = {
    "json": lambda instance: write_json(instance).encode(),
    "notation": lambda instance: write_notation(instance).encode(),
    "numbered": lambda instance: write_numbered(instance).encode(),
    "excel": write_workbook,
}


def load(
    *sources: Any,
    layout: PerTable = None,
    values: PerTable = None,
    sides: Sequence[str] | None = None,
    swap_sides: bool = False,
    capacity_column: bool | None = None,
    name_column: str | None = None,
    repeats: str | None = None,
    encoding: str | None = None,
    roles: Mapping[str, str] | None = None,
    capacity: int | None = None,
    last_resort: str | None = None,
    mapping: str | PathLike[str] | Mapping[str, Any] | None = None,
    left_capacity: int | None = None,
    under_minimum: str | None = None,
    scale: Sequence[str] | None = None,
) -> Instance:
    """Read an instance from one file, or from the left side's table, the right side's and the capacities.

    A source is a path, a pandas DataFrame or a dictionary; ``None`` is skipped. The options, which docs/formats.md
    describes, are needed only where a file is ambiguous or was understood wrongly: ``roles`` says what columns are
    for, as in ``{"Q7": "capacity"}``, and a ``mapping`` file repeats all that was said on the page.

    ``left_capacity`` lets everyone on the left take that many partners. ``under_minimum`` says what is done about a
    place that is under its minimum: ``"report"`` it, ``"fill"`` it, or ``"close"`` it. Where preferences are words,
    ``scale`` lists the acceptable ones, best first.

    Raises :class:`InstanceError`, naming each place at fault or the option to set, if the files cannot be used.

    >>> import pandas as pd
    >>> wishes = pd.DataFrame({"Student": ["Ana", "Bo"], "Choice 1": ["North", "North"], "Choice 2": ["South", None]})
    >>> load(wishes, {"North": 1, "South": 2}).to_dict()["right"]
    {'North': [['Ana', 'Bo']], 'South': ['Ana']}
    """
    with as_instance_error():
        options = ReadOptions(layout, values, sides, swap_sides, capacity_column, name_column, repeats, encoding)
        options = replace(options, roles={} if roles is None else roles, capacity=capacity, last_resort=last_resort)
        options = replace(
            options, left_capacity=left_capacity, under_minimum=under_minimum, scale=() if scale is None else scale
        )
        options = over(read_bytes(mapping) if isinstance(mapping, str | PathLike) else mapping, options)
        return instance_in(read_sources([_source(source) for source in sources if source is not None], options))


def _source(source: Any) -> Source:
    if isinstance(source, str | PathLike):
        return Source(read_bytes(source), Path(source).name)
    if isinstance(source, Mapping) or type(source).__module__.partition(".")[0] == "pandas":
        return Source(source)
    raise TypeError(f"load() takes paths, DataFrames and dictionaries, not {type(source).__name__}.")


def instance_in(found: Instance | Result) -> Instance:
    """A run file gives its instance."""
    return found if isinstance(found, Instance) else found.instance


def read_instance(content: bytes | str, limits: ReadLimits = LIBRARY_LIMITS) -> Instance:
    """Read an instance from typed text, or from the content of one file."""
    return instance_in(read_sources([Source(content)], ReadOptions(), limits))
