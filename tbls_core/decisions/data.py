"""The data: an instance as it was read, with all that its files said besides the lists.

A history stores it beside the files, so that a saved allocation opens the same however later releases read files.
"""

import weakref
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from tbls_core.decisions.blobs import Blob
from tbls_core.model.drafts.checks import note_on_a_drop
from tbls_core.model.drafts.dictionary import from_dictionary
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.instance import Instance
from tbls_core.model.limits import LIBRARY_LIMITS, ReadLimits


class Data:
    """The instance that the files gave, before any edit.

    It starts as an ``Instance`` or a ``Blob``. Once packed, it takes a small fraction of the memory.
    """

    def __init__(self, source: Instance | Blob, limits: ReadLimits = LIBRARY_LIMITS) -> None:
        self._source, self._limits = source, limits
        self._cached_instance: Callable[[], Instance | None] = lambda: None

    @property
    def instance(self) -> Instance:
        """The instance, which is unpacked if it is no longer in memory."""
        if isinstance(self._source, Instance):
            return self._source
        instance = self._cached_instance() or _unpacked(self._source.json(self._limits.part_bytes), self._limits)
        self._cached_instance = weakref.ref(instance)
        return instance

    def packed(self) -> Blob:
        """Pack the data, and return the blob. The instance then stays in memory only while something else uses it."""
        if isinstance(self._source, Instance):
            self._cached_instance = weakref.ref(self._source)
            self._source = Blob.of_json(_packed(self._source))
        return self._source


@without_collecting()
def _packed(instance: Instance) -> dict[str, Any]:
    """Return the instance as JSON values. The lists are one flat run of agent numbers, with the sizes to cut it by."""
    lists = instance.written
    tie_starts = np.flatnonzero(lists.tie_start == np.arange(len(lists.tie_start)))
    # The warnings end with one for each dropped entry. Those are not stored, since ``_unpacked`` can write them again.
    notes = instance.warnings[: len(instance.warnings) - len(instance.dropped)]
    return {
        "about": instance.labels() | instance.optional_parts(),
        "left": instance.left,
        "capacities": instance.capacities,
        "entries": lists.other.tolist(),
        "tie_sizes": (lists.tie_end[tie_starts] - tie_starts).tolist(),
        "tie_counts": np.diff(np.searchsorted(tie_starts, lists.start)).tolist(),
        # Of a ``Fault``, only the question is stored, without its answers and advice.
        "notes": [[getattr(text, "question", text), isinstance(text, Aside)] for text in notes],
        "dropped": instance.dropped.ravel().tolist(),
        "carried": instance.carried,
        "merit": instance.merit,
        "sent": instance.sent,
    }


@without_collecting()
def _unpacked(packed: Mapping[str, Any], limits: ReadLimits) -> Instance:
    """Build the instance again from what ``_packed`` returned."""
    left, right = packed["left"], list(packed["capacities"])
    entries = map([*left, *right].__getitem__, packed["entries"])
    ties = (list(islice(entries, size)) for size in packed["tie_sizes"])
    lists = (list(islice(ties, count)) for count in packed["tie_counts"])
    # ``lists`` is one iterator for both sides: the left's names use up its first items, and the right's the rest.
    sides = {key: dict(zip(names, lists, strict=False)) for key, names in (("left", left), ("right", right))}
    instance = Instance(*from_dictionary({**packed["about"], **sides, "capacities": packed["capacities"]}, limits))
    instance = as_it_was_read(instance, packed)
    drops = (note_on_a_drop(*map(instance.called, row)) for row in instance.dropped[:, :2].tolist())
    return replace(instance, warnings=(*instance.warnings, *drops))


def as_it_was_read(instance: Instance, read: Mapping[str, Any]) -> Instance:
    """Return the instance with its notes, dropped entries, carried columns, merit order and times of response.

    ``read`` holds them under the keys that ``_packed`` writes. Raises ``ValueError`` if they do not fit the instance.
    """
    left, right = (
        {str(heading): tuple(map(str, texts)) for heading, texts in side.items()} for side in read["carried"]
    )
    merit = tuple(None if value is None else float(value) for value in read["merit"])
    sent = tuple(map(str, read.get("sent", ())))  # which version 1 of a saved allocation lacks
    dropped = np.array(read["dropped"], np.int64).reshape(-1, 3)
    notes = tuple(Aside(text) if is_aside else str(text) for text, is_aside in read["notes"])
    if (
        any(len(texts) != len(instance.left) for texts in left.values())
        or any(len(texts) != len(instance.right) for texts in right.values())
        or len(merit) not in (0, len(instance.left))
        or len(sent) not in (0, len(instance.left))
        or ((dropped[:, :2] < 0) | (dropped[:, :2] >= len(instance.names))).any()
    ):
        raise ValueError("What was read does not fit the lists.")
    return replace(instance, warnings=notes, dropped=dropped, carried=(left, right), merit=merit, sent=sent)
