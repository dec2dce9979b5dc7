"""Reading and writing instances. docs/formats.md describes the formats.

``load`` is the entry point. ``sources`` opens each file, and ``reading`` turns the opened files into an instance.
"""

from collections.abc import Callable, Mapping, Sequence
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

# For each format that can be written, the function that gives an instance's file.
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
    even_sizes: bool = False,
) -> Instance:
    """Read an instance from one file, or from the left side's table, the right side's and the capacities.

    A source is a path, a pandas DataFrame or a dictionary; ``None`` is skipped. The options, which docs/formats.md
    describes, are needed only where a file is ambiguous or was understood wrongly: ``roles`` says what columns are
    for, as in ``{"Q7": "capacity"}``, and a ``mapping`` file repeats all that was said on the page.

    ``left_capacity`` lets everyone on the left take that many partners. ``under_minimum`` says what is done about a
    place that is under its minimum: ``"report"`` it, ``"fill"`` it, or ``"close"`` it. Where preferences are words,
    ``scale`` lists the acceptable ones, best first. With ``even_sizes``, the algorithm ``best`` keeps the places'
    sizes even where that costs nothing.

    Returns the instance, whose ``warnings`` say what was dropped or assumed. Raises :class:`InstanceError` if the files
    cannot be used; its ``faults`` say where each problem is, or which option to set. Raises ``TypeError`` for a source
    of another type.

    >>> import pandas as pd
    >>> wishes = pd.DataFrame({"Student": ["Ana", "Bo"], "Choice 1": ["North", "North"], "Choice 2": ["South", None]})
    >>> load(wishes, {"North": 1, "South": 2}).to_dict()["right"]
    {'North': [['Ana', 'Bo']], 'South': ['Ana']}
    """
    with as_instance_error():
        options = ReadOptions(
            layout=layout,
            values=values,
            sides=sides,
            swap_sides=swap_sides,
            capacity_column=capacity_column,
            name_column=name_column,
            repeats=repeats,
            encoding=encoding,
            roles={} if roles is None else roles,
            capacity=capacity,
            last_resort=last_resort,
            left_capacity=left_capacity,
            under_minimum=under_minimum,
            even_sizes=even_sizes,
            scale=() if scale is None else scale,
        )
        mapping_content = read_bytes(mapping) if isinstance(mapping, str | PathLike) else mapping
        options = over(mapping_content, options)
        return instance_in(read_sources([_source(source) for source in sources if source is not None], options))


def _source(source: Any) -> Source:
    if isinstance(source, str | PathLike):
        return Source(read_bytes(source), Path(source).name)
    is_from_pandas = type(source).__module__.partition(".")[0] == "pandas"  # importing pandas to check would be slow
    if isinstance(source, Mapping) or is_from_pandas:
        return Source(source)
    raise TypeError(f"load() takes paths, DataFrames and dictionaries, not {type(source).__name__}.")


def instance_in(loaded: Instance | Result) -> Instance:
    """The instance itself or, if a run file was read, the run's instance."""
    return loaded if isinstance(loaded, Instance) else loaded.instance


def read_instance(content: bytes | str, limits: ReadLimits = LIBRARY_LIMITS) -> Instance:
    """Read an instance from typed text or one file's bytes. Raises ``InstanceError`` if it is faulty or too large."""
    return instance_in(read_sources([Source(content)], ReadOptions(), limits))
