"""A rule's moves, packed into one cell of a table, so that its run can be played without running its code."""

import base64
import zlib

import numpy as np

from tbls_core.model.errors import InputError
from tbls_core.model.lists import NOBODY
from tbls_core.runs.hand_moves import HandMove, Moves

LONGEST_CELL = 32_000  # characters; Excel cuts a cell short at 32,767
_MOST_MOVES = 200_000  # the app plays no longer run
_ENTRY = np.dtype("<i4")


def pack_moves(moves: Moves) -> str | None:
    """The entry that each iteration promoted, or -1 for a disruption, deflated and in Base64.

    Returns ``None`` if that is too long for a cell.

    >>> unpack_moves(pack_moves((HandMove(1, (7,)), HandMove(2, ()))))
    (HandMove(iteration=1, entries=(7,)), HandMove(iteration=2, entries=()))
    """
    if len(moves) > _MOST_MOVES:
        return None
    entries = np.array([move.entries[0] if move.entries else NOBODY for move in moves], _ENTRY)
    text = base64.urlsafe_b64encode(zlib.compress(entries.tobytes())).decode()
    return text if len(text) <= LONGEST_CELL else None


def unpack_moves(text: str) -> Moves:
    """The inverse of ``pack_moves``. Raises InputError if the text is damaged."""
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.urlsafe_b64decode(text), (_MOST_MOVES + 1) * _ENTRY.itemsize)
        entries = np.frombuffer(content, _ENTRY).tolist()
    except (ValueError, zlib.error):
        entries = []
    if not inflater.eof:
        raise InputError("Its cell in the column rule_moves is not as it was saved.")
    return tuple(HandMove(iteration, () if entry == NOBODY else (entry,)) for iteration, entry in enumerate(entries, 1))
