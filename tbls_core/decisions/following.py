"""Following people from one export to the next, so that a corrected name keeps its seat and its rules."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import Rename
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import CONTACT, IDENTIFIER, THIRD_WORDS, mentions, side_words
from tbls_core.model.instance import Instance

_SAME_NAME_SIMILARITY = 0.75  # the share of their letters that two spellings of one name have in common


class _Side(NamedTuple):
    """One side of one export: its names, and its carried columns by heading."""

    names: Sequence[str]  # which may end with some that were added on the page, and have no cells
    columns: Mapping[str, Sequence[str]]


def renames(history: History, newer: Instance) -> Rename:
    """Return the decision that renames those in the history's data who have another name in ``newer``."""
    older = history.base
    old_students = _Side([*older.left, *history.state.edits.lists], older.carried[0])
    students = _renames(old_students, _Side(newer.left, newer.carried[0]), trusts_mail=True)
    # The e-mail address beside a place is usually its supervisor's, who may now offer a different place.
    places = _renames(_Side(older.right, older.carried[1]), _Side(newer.right, newer.carried[1]), trusts_mail=False)
    return Rename(students, places)


def _renames(old: _Side, new: _Side, trusts_mail: bool) -> dict[str, str]:
    """Return new names by old, for one side."""
    new_names: dict[str, str] = {}  # new names by old
    for pairs in _evidence(old, new, trusts_mail):
        claimed = set(new_names.values())
        new_names.update({before: after for before, after in pairs if before not in new_names and after not in claimed})
    changed = {before: after for before, after in new_names.items() if before != after}
    # Someone who has left must not be taken for whoever now has their name.
    taken = set(changed.values())
    return changed | {name: f"{name} (earlier export)" for name in old.names if name not in new_names and name in taken}


def _evidence(old: _Side, new: _Side, trusts_mail: bool) -> Iterator[Iterable[tuple[str, str]]]:
    """Yield groups of (old name, new name) that seem to be one person's, with the surest group first."""
    pairs_by_heading = {
        heading: _sharing_a_value(old.names, old.columns[heading], new.names, new.columns[heading])
        for heading in old.columns
        if heading in new.columns and THIRD_WORDS.isdisjoint(side_words(heading))
    }
    yield from (pairs for heading, pairs in pairs_by_heading.items() if trusts_mail and mentions(heading, CONTACT))

    in_both = set(old.names) & set(new.names)
    yield ((name, name) for name in in_both)
    for heading, pairs in pairs_by_heading.items():
        if all(before == after for before, after in pairs if before in in_both or after in in_both):
            # Any other column, such as a timestamp or a row's number, is believed only of names that are alike.
            is_an_id = mentions(heading, IDENTIFIER) and not _numbers_the_rows(old.columns[heading])
            yield (pair for pair in pairs if is_an_id or SequenceMatcher(None, *pair).ratio() >= _SAME_NAME_SIMILARITY)

    distinct = list(dict.fromkeys(old.names))
    yield _sharing_a_value(distinct, distinct, new.names, new.names)  # the same but for case and spacing


def _numbers_the_rows(values: Sequence[str]) -> bool:
    """Whether a column only counts 1, 2, 3 and so on, and so identifies nobody."""
    return all(value == str(number) for number, value in enumerate(values, 1))


def _sharing_a_value(
    old: Sequence[str], old_values: Sequence[str], new: Sequence[str], new_values: Sequence[str]
) -> list[tuple[str, str]]:
    """Return each (old name, new name) that have the same value in a column, where nobody else has it."""
    before, after = _by_unique_value(old, old_values), _by_unique_value(new, new_values)
    return [(name, after[value]) for value, name in before.items() if value in after]


def _by_unique_value(names: Sequence[str], values: Sequence[str]) -> dict[str, str]:
    keys = [folded(value) for value in values]
    counts = Counter(keys)
    return {key: name for key, name in zip(keys, names, strict=False) if key and counts[key] == 1}
