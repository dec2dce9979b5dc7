"""Reading and writing numbered text, as research tools use it: the sizes of the sides, then a line for each agent.

The tools differ in their headers, and in how they give capacities. docs/formats.md lists the forms.
"""

import json
import re
from itertools import takewhile
from typing import Any, NamedTuple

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

_SIZES = re.compile(r"\d{1,9}(?:\s+\d{1,9}){0,2}", re.ASCII)  # a line of the header: one to three numbers
_MAX_HEADER_LINES = 3
# An agent's line, in two groups: its number (such as 3 or r3) or its name, and the rest.
_NUMBERED_AGENT = re.compile(r"([A-Za-z]{0,3}\d+)(?![\w.])(.*)")
_NAMED_AGENT = re.compile(r'("[^"]*"|[^\s:]+)(.*)')
_LEADING_NUMBER = re.compile(r"\s*(-?\d+)(?![\w.])(.*)")
_EXTRAS_PREFIX = "# tbls "  # begins the comment in which our writer keeps what the format has no room for


class _TextLine(NamedTuple):
    where: str  # such as "Line 3"
    text: str


class _AgentLine(NamedTuple):
    where: str
    name: str
    fields: list[str]  # what follows the name, split at colons; the last field holds the list


class _Header(NamedTuple):
    line_count: int
    left_count: int
    right_count: int


class _RightSide(NamedTuple):
    """The second side's lines, read either with or without a capacity before each list."""

    rows: list[Row]
    faults: list[str]


class _Misfit(NamedTuple):
    """How badly one reading of the second side fits the first side."""

    flaws: int  # faults, repeated entries and unknown names
    one_sided: int  # entries that are not mutual

    @property
    def total(self) -> int:
        return self.flaws + self.one_sided


def is_numbered(lines: list[str]) -> bool:
    """Whether the first of these lines could be a header of sizes."""
    return bool(lines and _SIZES.fullmatch(lines[0]))


def write_numbered(instance: Instance) -> str:
    """The instance as numbered text with the header ``n m``. Any names, title and rules follow in a comment."""
    capacities, left_count = instance.lists.capacity, len(instance.left)
    left_numbers = {name: str(number) for number, name in enumerate(instance.left, 1)}
    right_numbers = {name: str(number) for number, name in enumerate(instance.right, 1)}
    has_capacities = bool((capacities != 1).any())
    lines = [f"{left_count} {len(instance.right)}"]
    for agent, (name, ties) in enumerate(zip(instance.names, instance.all_ties(), strict=True)):
        on_right = agent >= left_count
        own_numbers, other_numbers = (right_numbers, left_numbers) if on_right else (left_numbers, right_numbers)
        words = [own_numbers[name]]
        if on_right and has_capacities:
            words.append(str(capacities[agent]))
        for tie in ties:
            numbers = " ".join(other_numbers[other] for other in tie)
            words.append(f"({numbers})" if len(tie) > 1 else numbers)
        lines.append(" ".join(words))

    extras = instance.labels() | instance.rules_by_name()
    if instance.has_left_capacities:
        extras["left_capacities"] = capacities[:left_count].tolist()
    if any(name != number for side in (left_numbers, right_numbers) for name, number in side.items()):
        extras |= {"left": instance.left, "right": instance.right}
    if extras:
        lines += ["", _EXTRAS_PREFIX + json.dumps({"version": instance.version, **extras}, ensure_ascii=False)]
    return "\n".join(lines) + "\n"


def read_numbered(text: str, capacity_column: bool | None) -> Draft:
    """Read numbered text. ``capacity_column`` says whether the second side's lines have a capacity; ``None`` guesses.

    Raises ``InstanceError`` if the header does not fit the lines. Faults in single lines are left in the draft.
    """
    lines, extras_line = _without_comments(text)
    pattern = _agent_pattern(lines)
    end = next((index for index, line in enumerate(lines) if not pattern.fullmatch(line.text)), len(lines))
    sizes = _numbers_in(lines[0])
    if len(sizes) == 3 and sizes[0] > 0:
        return _read_three_sides([_agent_line(line, pattern) for line in lines[1:end]], sizes, lines[0].where)
    header = _find_header(lines, end)
    agents = [_agent_line(line, pattern) for line in lines[header.line_count : end]]

    draft = Draft()
    if end < len(lines):
        draft.warnings.append(f"{lines[end].where} and the lines after it were skipped: {shown(lines[end].text)}.")
    for agent in agents[: header.left_count]:
        if len(agent.fields) > 1:
            draft.faults.append(f"{agent.where}: a line of the first side must have only a number and a list.")
        draft.left.append(_row(agent, agent.fields[-1], draft.faults))
    _read_right_side(agents[header.left_count :], draft, capacity_column, is_our_file=extras_line is not None)
    if extras_line:
        _restore_extras(parse_json(extras_line.removeprefix(_EXTRAS_PREFIX)), draft)
    elif pattern is _NAMED_AGENT:
        draft.plurals = plain_plurals(draft)
    return draft


def _without_comments(text: str) -> tuple[list[_TextLine], str | None]:
    """The lines that hold anything but a comment, and the comment that our writer added, if there is one."""
    lines = []
    extras_line = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith(_EXTRAS_PREFIX) and extras_line is None:
            extras_line = line
        elif line and not line.startswith("#"):
            lines.append(_TextLine(f"Line {number}", line.partition("#")[0].strip()))
    return lines, extras_line


def _numbers_in(header_line: _TextLine) -> list[int]:
    return [int(number) for number in header_line.text.split()]


def _agent_pattern(lines: list[_TextLine]) -> re.Pattern[str]:
    """The pattern of an agent's line in this file.

    A line that begins with a word may be an agent's, or free text after the last agent. It is taken for an agent's
    only if the lines then add up to the header's sizes.
    """
    first_agent = next((line for line in lines[: _MAX_HEADER_LINES + 1] if not _SIZES.fullmatch(line.text)), None)
    if first_agent is None or _NUMBERED_AGENT.fullmatch(first_agent.text):
        return _NUMBERED_AGENT
    header = list(takewhile(lambda line: _SIZES.fullmatch(line.text), lines[:_MAX_HEADER_LINES]))
    sizes = [size for line in header for size in _numbers_in(line)]
    agent_count = 2 * sizes[0] if len(sizes) == 1 else sum(sizes)  # a lone size is that of each side
    return _NAMED_AGENT if len(lines) - len(header) == agent_count else _NUMBERED_AGENT


def _agent_line(line: _TextLine, pattern: re.Pattern[str]) -> _AgentLine:
    match = pattern.fullmatch(line.text)
    assert match  # the caller has checked
    fields = match[2].split(":")
    if len(fields) > 1 and not fields[0].strip():  # a colon follows the name at once
        del fields[0]
    return _AgentLine(line.where, tidy(match[1]).strip('"'), fields)


def _row(agent: _AgentLine, list_text: str, faults: list[str], capacity: object = 1) -> Row:
    row = Row(agent.name, [], agent.where, read_capacity(capacity, agent.where, faults))
    try:
        row.ties = read_ties(list_text)
    except LineError as error:
        faults.append(f"{agent.where}: {error}")
    return row


def _find_header(lines: list[_TextLine], end: int) -> _Header:
    """The form of header whose sizes add up to the agents' lines. Those lines stop before index ``end``."""
    possible = _possible_headers(lines, end)
    for header in possible:
        if end - header.line_count == header.left_count + header.right_count:
            return header

    line_count, n, m = possible[0]
    agents = lines[line_count:end]
    if end - line_count == n and all(len(line.text.split()) == m for line in agents):
        raise InstanceError(
            f"This is a matrix of {n:,} by {m:,} weights, with one weight for each pair. It cannot be read in this "
            "form. Add names along the top and down the side, and save it as a CSV grid for each side."
        )
    stop = f" before {lines[end].where.lower()}, {shown(lines[end].text)}" if end < len(lines) else ""
    raise InstanceError(
        f"{lines[0].where}: the header promises {n:,} and {m:,} agents, but {counted(end - line_count, 'line')} for "
        f"agents follow{stop}. Each agent needs one line, beginning with its number."
    )


def _possible_headers(lines: list[_TextLine], end: int) -> list[_Header]:
    """The ways to read the first lines as a header, likeliest first. Raises ``InstanceError`` if it counts couples."""
    numbers = _numbers_in(lines[0])
    if len(numbers) > 1:
        return [_Header(1, numbers[-2], numbers[-1])]
    for line in lines[1:_MAX_HEADER_LINES]:
        if not _SIZES.fullmatch(line.text) or not line.text.isdigit():
            break
        numbers.append(int(line.text))
    match numbers:
        case [0, n, m] | [n, 0, m]:
            return [_Header(3, n, m)]
        case [singles, couples, hospitals] if _counts_couples(singles, couples, hospitals, end):
            raise InstanceError(COUPLES)
        case [n, m, *_]:
            return [_Header(2, n, m), _Header(1, n, n)]
        case _:
            return [_Header(1, numbers[0], numbers[0])]


def _counts_couples(singles: int, couples: int, hospitals: int, line_count: int) -> bool:
    """Whether three numbers, a line each, fit a file with couples and not a header of two lines.

    A couple may have one line or two.
    """
    fits_couples = line_count - 3 in (singles + couples + hospitals, singles + 2 * couples + hospitals)
    fits_two_lines = line_count - 2 == singles + couples
    return fits_couples and not fits_two_lines


def _read_three_sides(agents: list[_AgentLine], sizes: list[int], where: str) -> Draft:
    """Read the lines of students, then those of projects, and then those of supervisors."""
    if len(agents) != sum(sizes):
        promised = joined([f"{size:,}" for size in sizes])
        raise InstanceError(
            f"{where}: the header promises {promised} agents, but {counted(len(agents), 'line')} follow."
        )
    student_count, project_count, _ = sizes
    draft = Draft(plurals=("students", "projects"))
    draft.left = [_row(student, student.fields[-1], draft.faults) for student in agents[:student_count]]
    for project in agents[student_count : student_count + project_count]:
        _read_project(project, draft)
    for supervisor in agents[student_count + project_count :]:
        _read_supervisor(supervisor, draft)
    supervisors = {folded(supervisor.name) for supervisor in draft.rules.supervisors}
    for _, name, project_line in draft.rules.supervised:
        if folded(name) not in supervisors:
            draft.faults.append(f"{project_line}: {shown(name)} is not one of the supervisors.")
    return draft


def _read_project(project: _AgentLine, draft: Draft) -> None:
    """Add a project to the draft. Its line has perhaps a minimum, and then a capacity and a supervisor."""
    name, where = project.name, project.where
    match " ".join(project.fields).split():
        case [capacity, supervisor]:
            pass
        case [minimum, capacity, supervisor]:
            draft.rules.minimums.append((name, minimum, where))
        case _:
            raise InstanceError(f"{where}: a project's line must have its number, its capacity and its supervisor.")
    draft.right.append(Row(name, None, where, read_capacity(capacity, where, draft.faults)))
    draft.rules.supervised.append((name, supervisor, where))


def _read_supervisor(supervisor: _AgentLine, draft: Draft) -> None:
    """Add a supervisor to the draft. The line has a limit and a list and, if colons divide it, perhaps a minimum."""
    if len(supervisor.fields) > 1:
        *quotas, limit, list_text = supervisor.fields
        minimum = quotas[0].strip() if quotas else ""
    else:
        words = supervisor.fields[0].split(maxsplit=1)
        minimum = ""
        limit = words[0] if words else ""
        list_text = words[1] if len(words) > 1 else ""
    if minimum.strip("0"):
        draft.warnings.append(
            f"{supervisor.where}: supervisor {supervisor.name} has a minimum of {minimum}. "
            "Supervisors' minimums are not read."
        )
    ties = _row(supervisor, list_text, draft.faults).ties
    draft.rules.supervisors.append(DraftSupervisor(supervisor.name, supervisor.where, limit.strip(), ties or None))


def _read_right_side(agents: list[_AgentLine], draft: Draft, capacity_column: bool | None, is_our_file: bool) -> None:
    """Add the second side to the draft. A guess about capacities brings a warning, unless we wrote the file."""
    if any(len(agent.fields) > 3 for agent in agents):  # more than a minimum, a capacity and a list
        raise InstanceError(THREE_SIDES)
    if any(len(agent.fields) > 1 for agent in agents):
        _read_right_side_with_colons(agents, draft)
        return

    if capacity_column is not None:
        right = _right_side(agents, capacity_column)
    else:
        without_capacities, with_capacities = _right_side(agents, False), _right_side(agents, True)
        if _capacities_fit_better(draft.left, with_capacities, without_capacities):
            right, rest = with_capacities, "a capacity and then its list"
        else:
            right, rest = without_capacities, "its list, with no capacity"
        notes = draft.told if is_our_file else draft.warnings
        notes.append(
            f"Each line of the second side was read as the agent's number, {rest}, since that fits the lists best."
        )
    draft.right = right.rows
    draft.faults += right.faults


def _read_right_side_with_colons(agents: list[_AgentLine], draft: Draft) -> None:
    """Add lines of the form ``id: capacity: list`` or ``id: minimum: capacity: list`` to the draft."""
    for agent in agents:
        *quotas, list_text = (field.strip() for field in agent.fields)
        capacity = quotas[-1] if quotas else "none"  # which is reported as a fault
        draft.right.append(_row(agent, list_text, draft.faults, capacity))
        if len(quotas) > 1:
            draft.rules.minimums.append((agent.name, quotas[0], agent.where))


def _right_side(agents: list[_AgentLine], has_capacities: bool) -> _RightSide:
    rows: list[Row] = []
    faults: list[str] = []
    for agent in agents:
        text = agent.fields[0]
        if not has_capacities:
            rows.append(_row(agent, text, faults))
        elif match := _LEADING_NUMBER.fullmatch(text):
            rows.append(_row(agent, match[2], faults, capacity=match[1]))
        else:
            rows.append(_row(agent, text, faults, capacity=text.strip()))  # which is reported as a fault
    return _RightSide(rows, faults)


def _capacities_fit_better(left: list[Row], with_capacities: _RightSide, without_capacities: _RightSide) -> bool:
    """Whether the second side fits the first better if its lines begin with a capacity.

    Raises ``InstanceError`` if neither reading has a flaw, and neither is clearly more mutual.
    """
    left_names = {row.name for row in left}
    left_pairs = {(row.name, name) for row in left for tie in row.ties or () for name in tie}

    def misfit(right: _RightSide) -> _Misfit:
        pairs = [(name, row.name) for row in right.rows for tie in row.ties or () for name in tie]
        repeated = len(pairs) - len(set(pairs))
        unknown = sum(name not in left_names for name, _ in pairs)
        return _Misfit(len(right.faults) + repeated + unknown, len(left_pairs.symmetric_difference(pairs)))

    if_with, if_without = misfit(with_capacities), misfit(without_capacities)
    if if_with.flaws or if_without.flaws:
        # A flawed reading may win by being much more mutual. Its flaws are then reported as typing errors.
        if if_with.total == if_without.total:
            return not if_with.flaws
        return if_with.total < if_without.total
    fewer, more = sorted([if_with.one_sided, if_without.one_sided])
    if 2 * fewer >= more:
        raise InstanceError(
            "It is unclear whether the second side's lines begin with a capacity: the lists are not mutual either way. "
            "Set the option capacity_column."
        )
    return if_with.one_sided == fewer


def _restore_extras(extras: object, draft: Draft) -> None:
    """Put into the draft what ``write_numbered`` kept in its closing comment."""
    if not isinstance(extras, dict):
        raise InstanceError(f"The line that begins with {_EXTRAS_PREFIX.strip()} is damaged. Remove it.")
    check_version(extras.get("version"), GENERAL_VERSION)
    draft.rules += rules_in(extras, draft.faults)
    labels = Parts(faults=draft.faults)
    read_labels(extras, labels)
    draft.title, draft.description, draft.plurals = labels.title, labels.description, labels.plurals
    _restore_left_capacities(extras.get("left_capacities", []), draft)
    if "left" in extras:
        left_names = _names_by_number(extras["left"], draft.left)
        right_names = _names_by_number(extras.get("right"), draft.right)
        _rename(draft.left, left_names, right_names)
        _rename(draft.right, right_names, left_names)


def _restore_left_capacities(capacities: Any, draft: Draft) -> None:
    if not isinstance(capacities, list) or len(capacities) not in (0, len(draft.left)):
        raise _extras_do_not_fit("capacities")
    for row in draft.left:
        if capacities and row.name.isdecimal() and 1 <= int(row.name) <= len(capacities):
            row.capacity = read_capacity(capacities[int(row.name) - 1], row.place, draft.faults)


def _names_by_number(names: Any, rows: list[Row]) -> dict[str, str]:
    if not isinstance(names, list) or len(names) != len(rows) or not all(isinstance(name, str) for name in names):
        raise _extras_do_not_fit("names")
    return {str(number): tidy(name) for number, name in enumerate(names, 1)}


def _rename(rows: list[Row], own_names: dict[str, str], other_names: dict[str, str]) -> None:
    for row in rows:
        row.name = own_names.get(row.name, row.name)
        row.ties = [[other_names.get(number, number) for number in tie] for tie in row.ties or ()]


def _extras_do_not_fit(what: str) -> InstanceError:
    return InstanceError(
        f"The {what} after {_EXTRAS_PREFIX.strip()} no longer fit the agents. Correct or remove that line."
    )
