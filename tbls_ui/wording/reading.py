"""What was dropped or assumed in reading an instance, with the routine summed up."""

import re

from tbls_core.model.drafts.faults import Aside, Fault
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted

_OPTION = re.compile(r"(?:,? or(?:, if [^,]*,)? set the option [^.]*)|(?: (?:If [^.]*, s|S)et the option [^.]*\.)")
_NAMED_DROPS, _MOST = 5, 50


def _parted(instance: Instance) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The warnings end with one for each entry that was not mutual."""
    cut = len(instance.warnings) - len(instance.dropped)
    return instance.warnings[:cut], instance.warnings[cut:]


def _drops(instance: Instance) -> tuple[list[str], list[str]]:
    """Of each side."""
    drops, lost = _parted(instance)[1], int((instance.dropped[:, 0] < len(instance.left)).sum())
    left, right = instance.sides
    lines = (
        [f"{counted(len(each), 'choice')} of the {own.many} went unused: the {other.one} does not list them."]
        if len(each) > _NAMED_DROPS
        else list(each)
        for each, own, other in ((drops[:lost], left, right), (drops[lost:], right, left))
    )
    return next(lines), next(lines)


def without_advice(text: str) -> str:
    """The advice names options of the library and the command."""
    return text.question if isinstance(text, Fault) else text


def without_options(text: str) -> str:
    """A fault without those sentences of its advice that name an option or a flag, which a page does not have.

    >>> without_options("Line 3 is not valid text. Retype it, or set the option encoding.")
    'Line 3 is not valid text. Retype it.'
    """
    return _OPTION.sub("", text.partition("\n    ")[0]).strip()


def reading_notes(instance: Instance) -> list[str]:
    ours, theirs = _drops(instance)
    return [*_parted(instance)[0], *ours, *theirs]


def assumptions(instance: Instance) -> list[str]:
    """Those of the notes that bear on who is placed where."""
    bearing = (text for text in _parted(instance)[0] if not isinstance(text, Aside))
    said = [*map(without_advice, bearing), *_drops(instance)[0]]
    return said if len(said) <= _MOST else [*said[:_MOST], f"And {len(said) - _MOST:,} more."]
