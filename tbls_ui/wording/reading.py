"""The notes on what was dropped or assumed in reading an instance, as pages, papers and the command show them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tbls_core.model.drafts.faults import Aside, Fault
from tbls_core.model.instance import Instance
from tbls_core.model.words import Side, counted

_ADVICE_ON_AN_OPTION = re.compile(
    r",? or(?:, if [^,]*,)? set the option [^.]*"  # the end of a sentence: ", or set the option encoding"
    r"| (?:If [^.]*, s|S)et the option [^.]*\."  # a whole sentence: "If not, set the option values."
)
_BEFORE_THE_FLAGS = "\n    "  # a fault's answers follow it as flags, on indented lines
_MAX_DROPS_NAMED = 5  # more dropped entries than this, on one side, are only counted
_MAX_ASSUMPTIONS = 50


class _Notes(NamedTuple):
    general: Sequence[str]
    # On the entries of each side's lists that were dropped for not being mutual.
    left_drops: Sequence[str]
    right_drops: Sequence[str]


def reading_notes(instance: Instance) -> list[str]:
    """All the instance's warnings, with those on many dropped entries summed up in one sentence for each side."""
    notes = _notes(instance)
    return [*notes.general, *notes.left_drops, *notes.right_drops]


def assumptions(instance: Instance) -> list[str]:
    """The notes that could affect who is placed where, without their advice, and cut to a length for a report."""
    notes = _notes(instance)
    lines = [without_advice(note) for note in notes.general if not isinstance(note, Aside)]
    lines += notes.left_drops
    if len(lines) > _MAX_ASSUMPTIONS:
        return [*lines[:_MAX_ASSUMPTIONS], f"And {len(lines) - _MAX_ASSUMPTIONS:,} more."]
    return lines


def without_advice(text: str) -> str:
    """A fault or a warning without its advice, which is meant for users of the library and the command."""
    return text.question if isinstance(text, Fault) else text


def without_options(text: str) -> str:
    """A fault without the parts of its advice that name an option or a flag, which a page does not have.

    >>> without_options("Line 3 is not valid text. Retype it, or set the option encoding.")
    'Line 3 is not valid text. Retype it.'
    """
    without_flags, _, _ = text.partition(_BEFORE_THE_FLAGS)
    return _ADVICE_ON_AN_OPTION.sub("", without_flags).strip()


def _notes(instance: Instance) -> _Notes:
    """Divide the warnings. They end with one for each dropped entry, and the left side's come first."""
    general_count = len(instance.warnings) - len(instance.dropped)
    drops = instance.warnings[general_count:]
    left_count = int((instance.dropped[:, 0] < len(instance.left)).sum())
    left, right = instance.sides
    return _Notes(
        general=instance.warnings[:general_count],
        left_drops=_summed_up(drops[:left_count], left, right),
        right_drops=_summed_up(drops[left_count:], right, left),
    )


def _summed_up(drops: Sequence[str], own: Side, other: Side) -> Sequence[str]:
    if len(drops) <= _MAX_DROPS_NAMED:
        return drops
    return [
        f"{counted(len(drops), 'choice')} of the {own.many} went unused, "
        f"because the chosen {other.one} does not list that {own.one}."
    ]
