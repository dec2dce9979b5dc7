"""Sorting the students into groups by one of the organiser's own columns, such as their programme."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.values import number_in
from tbls_core.model.lists import Ints

BLANK, OTHERS = "Left blank", "All others"
MOST_GROUPS = 12  # with more, the table and its picture no longer fit the report's second page
SMALLEST_ANONYMOUS = 5  # the figures of a smaller group come close to naming its members
_BANDS = 4  # into which a column of many different numbers is cut


class Group(NamedTuple):
    label: str
    students: Ints


def groups_by(cells: Sequence[str], students: Sequence[int], hides_names: bool = False) -> list[Group]:
    """Group the ``students`` by their ``cells``, which are by student number.

    Spellings that differ only in case or spacing are one group, and many different numbers are cut into bands. The
    smallest groups are joined as ``OTHERS`` if there are too many, or if names are hidden and they are too small.

    >>> [(label, members.tolist()) for label, members in groups_by(["Law", "art", "", "Art"], range(4))]
    [('art', [1, 3]), ('Law', [0]), ('Left blank', [2])]
    """
    by_value: defaultdict[str, list[int]] = defaultdict(list)
    for student in students:
        by_value[folded(cells[student])].append(student)
    blank = by_value.pop("", [])
    groups = [Group(cells[members[0]], np.array(members)) for members in by_value.values()]

    numbers = {group.label: number for group in groups if (number := number_in(group.label)) is not None}
    if len(numbers) == len(groups):
        groups.sort(key=lambda group: numbers[group.label])
        if len(groups) > MOST_GROUPS:
            groups = _in_bands(groups)
    elif 2 * len(groups) > len(students) > MOST_GROUPS:  # such as e-mail addresses
        return [Group(OTHERS, np.array(students))]
    else:
        groups.sort(key=lambda group: _sort_key(group.label))
    if blank:
        groups.append(Group(BLANK, np.array(blank)))
    return _with_the_smallest_joined(groups, SMALLEST_ANONYMOUS if hides_names else 1)


def _sort_key(label: str) -> list[tuple[int, str]]:
    """Order labels by the alphabet, but with "Year 9" before "Year 10"."""
    parts = re.split(r"([0-9]+)", folded(label))
    return [(len(part) if part.isdigit() else 0, part) for part in parts]


def _in_bands(ascending: list[Group]) -> list[Group]:
    """Join neighbouring numbers into bands of about equal size. Equal numbers stay together."""
    everyone = sum(len(group.students) for group in ascending)
    bands: defaultdict[int, list[Group]] = defaultdict(list)
    students_below = 0
    for group in ascending:
        bands[students_below * _BANDS // everyone].append(group)
        students_below += len(group.students)
    return [
        _joined(band[0].label if len(band) == 1 else f"{band[0].label} to {band[-1].label}", band)
        for band in bands.values()
    ]


def _with_the_smallest_joined(groups: list[Group], smallest: int) -> list[Group]:
    """The joined group must be large enough too, since its figures follow from the totals even if it is not shown."""
    by_size = sorted(range(len(groups)), key=lambda position: len(groups[position].students))
    joining: list[int] = []
    joined_size = 0
    for position in by_size:
        size = len(groups[position].students)
        shown = len(groups) - len(joining) + (1 if joining else 0)
        if size >= smallest and shown <= MOST_GROUPS and (not joining or joined_size >= smallest):
            break
        joining.append(position)
        joined_size += size
    if not joining:
        return groups
    kept = [groups[position] for position in sorted(by_size[len(joining) :])]
    return [*kept, _joined(OTHERS, [groups[position] for position in joining])]


def _joined(label: str, groups: list[Group]) -> Group:
    return Group(label, np.sort(np.concatenate([group.students for group in groups])))
