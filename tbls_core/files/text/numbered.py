"""Numbered text, as research tools write it: the sizes, then a line for each agent."""

import json
import re
from dataclasses import dataclass
from itertools import takewhile

from tbls_core.files.text.json_format import parse_json
from tbls_core.files.text.notation import LineError, read_ties
from tbls_core.model.drafts.dictionary import read_labels, rules_in
from tbls_core.model.drafts.draft import (
    Draft,
    DraftSupervisor,
    Row,
    check_version,
    folded,
    plain_plurals,
    read_capacity,
    tidy,
)
from tbls_core.model.drafts.parts import COUPLES, THREE_SIDES, Parts
from tbls_core.model.errors import InstanceError, shown
from tbls_core.model.instance import Instance
from tbls_core.model.rules import GENERAL_VERSION
from tbls_core.model.words import counted, joined

_SIZES = re.compile(r"\d{1,9}(?:\s+\d{1,9}){0,2}", re.ASCII)
_ROW = re.compile(r"([A-Za-z]{0,3}\d+)(?![\w.])(.*)")
_NAMED_ROW = re.compile(r'("[^"]*"|[^\s:]+)(.*)')
_LEADING_NUMBER = re.compile(r"\s*(-?\d+)(?![\w.])(.*)")
_OURS = "# tbls "


@dataclass
class _Line:
    place: str
    name: str
    fields: list[str]  # what follows the name, divided at colons; the last holds the list


def is_numbered(lines: list[str]) -> bool:
    return bool(lines and _SIZES.fullmatch(lines[0]))


def write_numbered(instance: Instance) -> str:
    """The first form, `n m`. What it has no room for, such as names, follows in a comment if there is any."""
    lists, split = instance.lists, len(instance.left)
    numbers = [{name: str(at) for at, name in enumerate(names, 1)} for names in (instance.left, instance.right)]
    with_capacities = bool((lists.capacity != 1).any())
    lines = [f"{split} {len(instance.right)}"]
    for agent, (name, named) in enumerate(zip(instance.names, instance.all_ties(), strict=True)):
        own, other = numbers[agent >= split], numbers[agent < split]
        ties = (" ".join(other[name] for name in tie) for tie in named)
        capacity = [str(lists.capacity[agent])] if agent >= split and with_capacities else []
        lines.append(" ".join([own[name], *capacity, *(f"({tie})" if " " in tie else tie for tie in ties)]))
    extras = instance.labels() | instance.rules_by_name()
    if instance.has_left_capacities:
        extras["left_capacities"] = lists.capacity[:split].tolist()
    if any(name != number for side in numbers for name, number in side.items()):
        extras |= {"left": instance.left, "right": instance.right}
    if extras:
        lines += ["", _OURS + json.dumps({"version": instance.version, **extras}, ensure_ascii=False)]
    return "\n".join(lines) + "\n"


def read_numbered(text: str, capacity_column: bool | None) -> Draft:
    lines = [(f"Line {number}", line) for number, line in enumerate(map(str.strip, text.split("\n")), 1) if line]
    ours = next((line for _, line in lines if line.startswith(_OURS)), None)
    lines = [(place, line.partition("#")[0].strip()) for place, line in lines if not line.startswith("#")]
    first = next((line for _, line in lines[:4] if not _SIZES.fullmatch(line)), "1")
    form = _ROW if _ROW.fullmatch(first) or not _sizes_add_up(lines) else _NAMED_ROW
    end = next((at for at, (_, line) in enumerate(lines) if not form.fullmatch(line)), len(lines))
    sizes = [int(number) for number in lines[0][1].split()]
    if len(sizes) == 3 and sizes[0]:
        return _three_sides([_line(place, line, form) for place, line in lines[1:end]], sizes, lines[0][0])
    header, left_count = _header(lines, end)
    rows = [_line(place, line, form) for place, line in lines[header:end]]

    draft = Draft()
    if end < len(lines):
        draft.warnings.append(f"{lines[end][0]} and those after it were passed over: {shown(lines[end][1])}.")
    for line in rows[:left_count]:
        if len(line.fields) > 1:
            draft.faults.append(f"{line.place}: an agent of the first side has only a number and a list.")
        draft.left.append(_row(line, line.fields[-1], draft.faults))
    _read_right(rows[left_count:], draft, capacity_column, explain=ours is None)
    if ours:
        _restore(parse_json(ours.removeprefix(_OURS)), draft)
    elif form is _NAMED_ROW:
        draft.plurals = plain_plurals(draft)
    return draft


def _three_sides(lines: list[_Line], sizes: list[int], place: str) -> Draft:
    """Students; projects, each ending with its capacity and its supervisor; supervisors, with a limit and a list."""
    if len(lines) != sum(sizes):
        promised = joined([f"{size:,}" for size in sizes])
        raise InstanceError(
            f"{place}: the header promises {promised} agents, but {counted(len(lines), 'line')} follow."
        )
    draft, end = Draft(plurals=("students", "projects")), sizes[0] + sizes[1]
    draft.left = [_row(line, line.fields[-1], draft.faults) for line in lines[: sizes[0]]]
    for line in lines[sizes[0] : end]:
        match " ".join(line.fields).split():
            case [*least, capacity, supervisor] if len(least) < 2:
                draft.right.append(Row(line.name, None, line.place, read_capacity(capacity, line.place, draft.faults)))
                draft.rules.supervised.append((line.name, supervisor, line.place))
                draft.rules.minimums += [(line.name, number, line.place) for number in least]
            case _:
                raise InstanceError(f"{line.place}: a project's line is its number, its capacity and its supervisor.")
    for line in lines[end:]:
        *before, limit, written = line.fields if line.fields[1:] else [*line.fields[0].split(None, 1), "", ""][:2]
        if before and before[0].strip().strip("0"):
            draft.warnings.append(
                f"{line.place}: supervisor {line.name} has a minimum of {before[0].strip()}. "
                "Supervisors' minimums are not read."
            )
        ties = _row(line, written, draft.faults).ties
        draft.rules.supervisors.append(DraftSupervisor(line.name, line.place, limit.strip(), ties or None))
    named = {folded(each.name) for each in draft.rules.supervisors}
    draft.faults += [
        f"{where}: {shown(name)} is not one of the supervisors."
        for _, name, where in draft.rules.supervised
        if folded(name) not in named
    ]
    return draft


def _sizes_add_up(lines: list[tuple[str, str]]) -> bool:
    """Only then is a line that begins with a word an agent's, and not the text that may follow the last."""
    header = list(takewhile(_SIZES.fullmatch, (line for _, line in lines[:3])))
    sizes = [int(number) for line in header for number in line.split()]
    return len(lines) - len(header) == sum(sizes) * (1 + (len(sizes) == 1))


def _header(lines: list[tuple[str, str]], end: int) -> tuple[int, int]:
    """(lines in the header, agents on the left). Of the possible headers, the one that the rows add up to."""
    numbers = [int(number) for number in lines[0][1].split()]
    forms = [(1, *numbers[-2:])] if len(numbers) > 1 else []
    if len(numbers) == 1:
        for _, line in lines[1:3]:
            if not _SIZES.fullmatch(line) or not line.isdigit():
                break
            numbers.append(int(line))
        match numbers:
            case [0, n, m] | [n, 0, m]:
                forms = [(3, n, m)]
            case [singles, couples, hospitals] if end - 3 in (singles + k * couples + hospitals for k in (1, 2)) and (
                end - 2 != singles + couples
            ):
                raise InstanceError(COUPLES)
            case [n, m, *_]:
                forms = [(2, n, m), (1, n, n)]
            case _:
                forms = [(1, numbers[0], numbers[0])]
    for header, n, m in forms:
        if end - header == n + m:
            return header, n
    header, n, m = forms[0]
    if end - header == n and all(len(line.split()) == m for _, line in lines[header:end]):
        raise InstanceError(
            f"This is a matrix of {n:,} by {m:,} weights, one for each pair and used by both sides, which is not "
            "read in this form. Give it names along the top and down the side, and save it as a CSV grid for each side."
        )
    stop = f" before {lines[end][0].lower()}, {shown(lines[end][1])}" if end < len(lines) else ""
    raise InstanceError(
        f"{lines[0][0]}: the header promises {n:,} and {m:,} agents, but {counted(end - header, 'line')} for agents "
        f"follow{stop}. Each agent needs one line, beginning with its number."
    )


def _line(place: str, line: str, form: re.Pattern[str]) -> _Line:
    match = form.fullmatch(line)
    assert match  # only such lines are passed
    first, *rest = match[2].split(":")
    return _Line(place, tidy(match[1]).strip('"'), [first, *rest] if first.strip() or not rest else rest)


def _row(line: _Line, written: str, faults: list[str], capacity: object = 1) -> Row:
    row = Row(line.name, [], line.place, read_capacity(capacity, line.place, faults))
    try:
        row.ties = read_ties(written)
    except LineError as error:
        faults.append(f"{line.place}: {error}")
    return row


def _read_right(lines: list[_Line], draft: Draft, capacity_column: bool | None, explain: bool) -> None:
    if any(len(line.fields) > 3 for line in lines):
        raise InstanceError(THREE_SIDES)
    if any(len(line.fields) > 1 for line in lines):  # colons mark the capacities, so nothing need be guessed
        for line in lines:
            *quotas, written = (field.strip() for field in line.fields)
            draft.right.append(_row(line, written, draft.faults, quotas[-1] if quotas else "none"))
        draft.rules.minimums += [(line.name, line.fields[0].strip(), line.place) for line in lines if line.fields[2:]]
        return

    readings = {choice: _right_side(lines, choice) for choice in (False, True) if capacity_column in (None, choice)}
    if capacity_column is None:
        capacity_column = _has_capacities(draft.left, readings)
        found = "a capacity and then its list" if capacity_column else "its list, with no capacity"
        note = f"Each line of the second side was read as the agent's number, {found}, since that fits the lists best."
        (draft.warnings if explain else draft.told).append(note)
    draft.right, faults = readings[capacity_column]
    draft.faults += faults


def _right_side(lines: list[_Line], with_capacity: bool) -> tuple[list[Row], list[str]]:
    rows: list[Row] = []
    faults: list[str] = []
    for line in lines:
        match = _LEADING_NUMBER.fullmatch(line.fields[0]) if with_capacity else None
        capacity = match[1] if match else line.fields[0].strip() if with_capacity else 1
        rows.append(_row(line, match[2] if match else line.fields[0], faults, capacity))
    return rows, faults


def _has_capacities(left: list[Row], readings: dict[bool, tuple[list[Row], list[str]]]) -> bool:
    """Take the reading whose lists are free of faults and repeats, and then the one that is clearly more mutual."""
    names = {row.name for row in left}
    wanted = {(row.name, name) for row in left for tie in row.ties or () for name in tie}
    flaws, one_sided = {}, {}
    for choice, (rows, faults) in readings.items():
        listed = [(name, row.name) for row in rows for tie in row.ties or () for name in tie]
        flaws[choice] = len(faults) + len(listed) - len(set(listed)) + sum(name not in names for name, _ in listed)
        one_sided[choice] = len(wanted.symmetric_difference(listed))
    if flaws[True] and flaws[False]:  # the faults to report are those of the likelier reading
        return flaws[True] + one_sided[True] < flaws[False] + one_sided[False]
    if flaws[True] or flaws[False]:
        # The sound reading stands, unless the flawed one is so much more mutual that its flaw is a slip to report.
        sound = not flaws[True]
        return sound if flaws[not sound] + one_sided[not sound] >= one_sided[sound] else not sound
    fewer, more = sorted(one_sided.values())
    if 2 * fewer >= more:
        raise InstanceError(
            "It is unclear whether the second side's lines begin with a capacity: the lists are not mutual either way. "
            "Set the option capacity_column."
        )
    return one_sided[True] == fewer


def _restore(extras: object, draft: Draft) -> None:
    """Put back what our own writer keeps in its closing comment."""
    if not isinstance(extras, dict):
        raise InstanceError(f"The line that begins with {_OURS.strip()} is damaged. Remove it.")
    check_version(extras.get("version"), GENERAL_VERSION)
    draft.rules += rules_in(extras, draft.faults)
    labels = Parts(faults=draft.faults)
    read_labels(extras, labels)
    draft.title, draft.description, draft.plurals = labels.title, labels.description, labels.plurals
    if not isinstance(wanted := extras.get("left_capacities", []), list) or len(wanted) not in (0, len(draft.left)):
        raise InstanceError(f"The capacities after {_OURS.strip()} no longer fit the agents. Mend or remove that line.")
    for row in draft.left if wanted else ():
        if row.name.isdecimal() and 1 <= int(row.name) <= len(wanted):
            row.capacity = read_capacity(wanted[int(row.name) - 1], row.place, draft.faults)
    if "left" not in extras:
        return
    names = []
    for key, rows in (("left", draft.left), ("right", draft.right)):
        given = extras.get(key)
        if not isinstance(given, list) or len(given) != len(rows) or not all(isinstance(name, str) for name in given):
            raise InstanceError(f"The names after {_OURS.strip()} no longer fit the agents. Mend or remove that line.")
        names.append({str(number): tidy(name) for number, name in enumerate(given, 1)})
    for rows, own, other in zip((draft.left, draft.right), names, names[::-1], strict=True):
        for row in rows:
            row.name = own.get(row.name, row.name)
            row.ties = [[other.get(name, name) for name in tie] for tie in row.ties or ()]
