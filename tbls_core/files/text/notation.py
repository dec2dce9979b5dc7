"""The paper's notation: ``m1: (w1 w3) w2``, with ``h1 2: ...`` for a capacity."""

import json
import re
from dataclasses import dataclass, field

from tbls_core.files.text.json_format import parse_json
from tbls_core.model.drafts.dictionary import rules_in
from tbls_core.model.drafts.draft import Draft, Row, check_version, plain_plurals, read_capacity, tidy
from tbls_core.model.drafts.parts import Capacities, Parts, Reading
from tbls_core.model.errors import InstanceError, shown
from tbls_core.model.instance import Instance
from tbls_core.model.rules import GENERAL_VERSION

_BARE = r'[^\s,;:()\[\]{}"“”#]+'
_BARE_NAME = re.compile(_BARE)
_TOKEN = re.compile(rf'({_BARE})|"((?:[^"]|"")*)"|“([^”]*)”|(#.*)|([^\s,;])')
_HEADING = re.compile(r"\[(.+?)\]\s*(?:#[^\]]*)?")
_LABEL = re.compile(r"#\s*(version|title|description|rules(?=\s*:\s*\{))\s*:\s*(.*)", re.IGNORECASE)
_UNBRACKETED = re.compile(r"^[^#\n:]*: *[^\[\s]", re.MULTILINE)
_BRACKETED = re.compile(r"^\S+: \[[^\[\]\n,]*,[^\[\]\n]*\]$", re.MULTILINE)
_LINE = re.compile(r"([^#:\[][^#:]*):([^#]*)(?:#.*)?")
_ITEM = re.compile(r"[^\s,;:()\[\]{}][^,;:()\[\]{}]*")
_COMMA = re.compile(r"^[^#,\n]*,", re.MULTILINE)
_SPACED_NAME = re.compile(r"^[^#\n]*?\w +\w", re.MULTILINE)
_CLOSER = {"(": ")", "[": "]"}
_EXAMPLE = "m1: (w1 w3) w2"


_Token = tuple[str, bool]  # (text, whether it is a name)


class LineError(Exception):
    """What is wrong with one line."""


@dataclass
class _Layout:
    """The agents' lines, and the marks between them that may show where the second side begins."""

    rows: list[Row] = field(default_factory=list)
    headings: list[tuple[int, str]] = field(default_factory=list)  # (rows before it, word)
    gaps: set[int] = field(default_factory=set)  # rows before each blank line


def write_notation(instance: Instance) -> str:
    labels = {"version": instance.version, "title": instance.title, "description": instance.description}
    labels["rules"] = instance.rules and json.dumps(instance.rules_by_name(), ensure_ascii=False)
    lines = [f"# {key}: {value}" for key, value in labels.items() if value]
    for agent, (name, ties) in enumerate(zip(instance.names, instance.all_ties(), strict=True)):
        on_right = agent >= len(instance.left)
        if agent in (0, len(instance.left)):
            lines += ["", f"[{instance.sides[on_right].many}]"]
        capacity = int(instance.lists.capacity[agent])
        places = f" {capacity}" if capacity != 1 or (on_right and not instance.one_to_one) else ""
        lines.append(" ".join([f"{_quoted(name)}{places}:", *map(_written, ties)]))
    return "\n".join(lines) + "\n"


def _written(tie: list[str]) -> str:
    names = " ".join(map(_quoted, tie))
    return f"({names})" if len(tie) > 1 else names


def _quoted(name: str) -> str:
    return name if _BARE_NAME.fullmatch(name) else '"' + name.replace('"', '""') + '"'


def read_notation(text: str) -> Draft | Parts:
    """Parts, if it has the lists of one side only."""
    draft, layout, agent_lines = Draft(), _Layout(), 0
    text = _with_quotes(text)
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line:
            layout.gaps.add(len(layout.rows))
        elif label := _LABEL.fullmatch(line):
            _read_label(label[1].lower(), label[2], draft)
        elif heading := _HEADING.fullmatch(line):
            layout.headings.append((len(layout.rows), heading[1]))
        elif not line.startswith("#"):
            agent_lines += 1
            try:
                _read_line(line, f"Line {number}", layout.rows, draft.faults)
            except LineError as error:
                draft.faults.append(f"Line {number}: {error}")
    if len(layout.rows) < agent_lines:
        # With an agent's line unread, every mention of that agent would be reported as well.
        raise InstanceError(*draft.faults)
    if not layout.rows:
        raise InstanceError(f"There are no preference lists here. Write a line for each agent, like {_EXAMPLE}")
    split = _split(layout, draft)
    draft.left, draft.right = layout.rows[:split], layout.rows[split:]
    if _BRACKETED.search(text) and not _UNBRACKETED.search(text):
        draft.warnings.append("Square brackets were read as ties. If these are YAML lists, name the file .yaml.")
    if not draft.right and len(layout.headings) < 2:
        return _one_side(draft, layout)
    if draft.plurals is None and all(row.capacity <= 1 for row in layout.rows):
        draft.plurals = plain_plurals(draft)
    return draft


def _one_side(draft: Draft, layout: _Layout) -> Parts:
    capacities = Capacities(
        [(row.name, row.capacity, row.place) for row in draft.left if row.capacity != 1], complete=False
    )
    rows = [Row(row.name, row.ties, row.place) for row in draft.left]
    reading = Reading(rows, word=next((word for _, word in layout.headings), None), capacities=[capacities])
    return Parts(
        [reading], rules=draft.rules, wordless=True, title=draft.title, faults=draft.faults, warnings=draft.warnings
    )


def _with_quotes(text: str) -> str:
    """Where commas divide names that have spaces in them, quote those names. The lines keep their numbers."""
    if '"' in text or not _COMMA.search(text) or not _SPACED_NAME.search(text):
        return text
    lines = [_LINE.fullmatch(line.strip()) for line in text.split("\n")]
    heads = [" ".join(line[1].split()) for line in lines if line]
    items = {" ".join(item.split()) for line in lines if line for item in _ITEM.findall(line[2])}
    stems = [head.rpartition(" ")[0] if head.rpartition(" ")[2].isdigit() else "" for head in heads]
    numbered = len(set(filter(None, stems))) < sum(map(bool, stems))  # as in "Student 1" and "Student 2"
    names = {
        head: head if numbered or head in items or not stem else stem for head, stem in zip(heads, stems, strict=True)
    }
    words = {word for item in items - set(names.values()) if " " in item for word in item.split()}
    if words & set(names.values()) or not (words or any(" " in name for name in names.values())):
        return text  # the spaces divide names too

    def quoted(line: re.Match[str]) -> str:
        head = " ".join(line[1].split())
        ties = _ITEM.sub(lambda item: f'"{" ".join(item[0].split())}"', line[2])
        return f'"{names[head]}"{head.removeprefix(names[head])}: {ties}'

    return "\n".join(quoted(match) if match else line for line, match in zip(text.split("\n"), lines, strict=True))


def _read_label(key: str, value: str, draft: Draft) -> None:
    if key == "version":
        check_version(value, GENERAL_VERSION)
    elif key == "rules":
        draft.rules += rules_in(parse_json(value), draft.faults)
    else:
        setattr(draft, key, value)


def _tokens(line: str) -> list[_Token]:
    return [
        (mark, False) if mark else (tidy(bare or quoted.replace('""', '"') or curly), True)
        for bare, quoted, curly, comment, mark in _TOKEN.findall(line)
        if not comment
    ]


def _read_line(line: str, place: str, rows: list[Row], faults: list[str]) -> None:
    """Add the line's agent to ``rows`` as soon as its name is known, and then read its list."""
    tokens = _tokens(line)
    if (":", False) not in tokens:
        raise LineError(f"{shown(line)} has no colon. Write a name, a colon and a list, like {_EXAMPLE}")
    colon = tokens.index((":", False))
    match tokens[:colon]:
        case [(name, True)]:
            capacity = 1
        case [(name, True), (places, True)] if not places[:1].isalpha():
            capacity = read_capacity(places, place, faults)
        case _:
            raise LineError(
                "before the colon there must be one name, and perhaps a capacity. "
                'Put a name with spaces in quotes, like "St Mary" 2: r1 r2'
            )
    rows.append(row := Row(name, [], place, capacity))
    row.ties = _read_ties(tokens[colon + 1 :])


def read_ties(text: str) -> list[list[str]]:
    """One list. Raises ``LineError`` if its brackets or quotes are wrong."""
    return _read_ties(_tokens(text))


def _read_ties(tokens: list[_Token]) -> list[list[str]]:
    ties: list[list[str]] = []
    closer = None
    for text, is_name in tokens:
        if is_name and closer:
            ties[-1].append(text)
        elif is_name:
            ties.append([text])
        elif text == closer:
            closer = None
        elif text in _CLOSER and not closer:
            ties.append([])
            closer = _CLOSER[text]
        else:
            raise LineError(_misplaced(text))
    if closer:
        raise LineError(f"a tie is never closed. Add {closer} after its last name.")
    return ties


def _misplaced(mark: str) -> str:
    if mark in _CLOSER:
        return "a tie opens inside another. Close the first tie before opening the next."
    if mark in _CLOSER.values():
        return f"{mark} closes a tie that was not opened. Remove it, or add its opening bracket."
    if mark == ":":
        return "there is a second colon. Give each agent a line of its own, and quote a name that has a colon."
    if mark in '"“”':
        return "a quotation mark is never closed. Add one at the end of the name."
    return f"{mark} cannot stand here. Write a tie in round brackets, and quote a name that has this sign."


def _split(layout: _Layout, draft: Draft) -> int:
    """How many rows belong to the first side: by the headings, else by a lone gap, else by who lists whom."""
    rows, headings = layout.rows, layout.headings
    owners = {row.name for row in rows}
    if [at for at, _ in headings] == [0] and not any(
        owners.intersection(tie) for row in rows for tie in row.ties or ()
    ):
        return len(rows)
    if headings:
        if len(headings) != 2 or headings[0][0] != 0:
            found = ", ".join(shown(word) for _, word in headings)
            raise InstanceError(
                *draft.faults, f"Put one heading above each of the two sides, or use none. Found: {found}."
            )
        draft.plurals = (headings[0][1], headings[1][1])
        return headings[1][0]
    gaps = layout.gaps - {0, len(rows)}
    if len(gaps) == 1:
        return gaps.pop()
    above: set[str] = set()
    listed: set[str] = set()
    for split, row in enumerate(rows):
        choices = {name for tie in row.ties or () for name in tie}
        if row.name in listed or choices & above:
            draft.warnings.append(
                f"{row.place}: the second side was taken to begin here, with {row.name}. "
                "To be sure, leave one blank line between the sides and no other."
            )
            return split
        above.add(row.name)
        listed |= choices
    return len(rows)
