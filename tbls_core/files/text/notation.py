"""Reading and writing the paper's notation: ``m1: (w1 w3) w2``, with ``h1 2: ...`` for a capacity."""

import json
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from tbls_core.files.text.json_format import parse_json
from tbls_core.model.drafts.dictionary import rules_in
from tbls_core.model.drafts.draft import Draft, Row, check_version, plain_plurals, read_capacity, tidy
from tbls_core.model.drafts.parts import Capacities, Parts, Reading
from tbls_core.model.errors import InstanceError, shown
from tbls_core.model.instance import Instance
from tbls_core.model.rules import GENERAL_VERSION

_UNQUOTED = r'[^\s,;:()\[\]{}"“”#]+'
_UNQUOTED_NAME = re.compile(_UNQUOTED)
# The groups are: an unquoted name, a name in straight quotes, one in curly quotes, a comment, and any other mark.
_TOKEN = re.compile(rf'({_UNQUOTED})|"((?:[^"]|"")*)"|“([^”]*)”|(#.*)|([^\s,;])')
_HEADING = re.compile(r"\[(.+?)\]\s*(?:#[^\]]*)?")  # "[residents]"
_LABEL = re.compile(r"#\s*(version|title|description|rules(?=\s*:\s*\{))\s*:\s*(.*)", re.IGNORECASE)  # "# title: ..."
_LIKE_A_YAML_LIST = re.compile(r"^\S+: \[[^\[\]\n,]*,[^\[\]\n]*\]$", re.MULTILINE)  # "a: [X, Y]"
_LIST_WITHOUT_BRACKETS = re.compile(r"^[^#\n:]*: *[^\[\s]", re.MULTILINE)  # "a: X"

# These four are for names that have spaces and no quotes, as in "Ana Vale: Dee Marsh, Eli Stone".
_AGENT_LINE = re.compile(r"([^#:\[][^#:]*):([^#]*)(?:#.*)?")  # the groups stand before and after the colon
_NAME_BETWEEN_COMMAS = re.compile(r"[^\s,;:()\[\]{}][^,;:()\[\]{}]*")
_HAS_A_COMMA = re.compile(r"^[^#,\n]*,", re.MULTILINE)
_HAS_SPACED_WORDS = re.compile(r"^[^#\n]*?\w +\w", re.MULTILINE)

_CLOSING_BRACKET = {"(": ")", "[": "]"}
_EXAMPLE = "m1: (w1 w3) w2"

# (text, whether it is a name). There is a token for every entry of every list, and a named tuple is slower to make.
_Token = tuple[str, bool]
_COLON: _Token = (":", False)


class LineError(Exception):
    """A fault in one line. The message is worded to follow the line's number."""


class _Heading(NamedTuple):
    rows_above: int
    word: str


@dataclass
class _Lines:
    """The agents' lines, and the headings and blank lines that may show where the second side begins."""

    rows: list[Row] = field(default_factory=list)
    headings: list[_Heading] = field(default_factory=list)
    gaps: set[int] = field(default_factory=set)  # for each blank line, how many rows are above it


def write_notation(instance: Instance) -> str:
    """The instance in the notation, with its version, title, description and rules in comments at the top."""
    labels = {"version": instance.version, "title": instance.title, "description": instance.description}
    if instance.rules:
        labels["rules"] = json.dumps(instance.rules_by_name(), ensure_ascii=False)
    lines = [f"# {key}: {value}" for key, value in labels.items() if value]
    left_count = len(instance.left)
    left_side, right_side = instance.sides
    for agent, (name, ties) in enumerate(zip(instance.names, instance.all_ties(), strict=True)):
        on_right = agent >= left_count
        if agent in (0, left_count):
            side = right_side if on_right else left_side
            lines += ["", f"[{side.many}]"]
        capacity = int(instance.lists.capacity[agent])
        before_colon = _quoted(name)
        if capacity != 1 or (on_right and not instance.one_to_one):
            before_colon += f" {capacity}"
        lines.append(" ".join([f"{before_colon}:", *map(_tie_text, ties)]))
    return "\n".join(lines) + "\n"


def _tie_text(tie: list[str]) -> str:
    names = " ".join(map(_quoted, tie))
    return f"({names})" if len(tie) > 1 else names


def _quoted(name: str) -> str:
    """The name, in quotes if it needs them."""
    return name if _UNQUOTED_NAME.fullmatch(name) else '"' + name.replace('"', '""') + '"'


def read_notation(text: str) -> Draft | Parts:
    """Read text in the notation. Returns a ``Draft`` if it has both sides, and ``Parts`` if it has only one.

    Raises ``InstanceError`` if an agent's name cannot be read. Other faults are left in the result.
    """
    draft = Draft()
    lines = _Lines()
    agent_line_count = 0
    text = _quote_spaced_names(text)
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line:
            lines.gaps.add(len(lines.rows))
        elif label := _LABEL.fullmatch(line):
            _read_label(label[1].lower(), label[2], draft)
        elif heading := _HEADING.fullmatch(line):
            lines.headings.append(_Heading(len(lines.rows), heading[1]))
        elif not line.startswith("#"):
            agent_line_count += 1
            try:
                _read_agent(line, f"Line {number}", lines.rows, draft.faults)
            except LineError as error:
                draft.faults.append(f"Line {number}: {error}")
    if len(lines.rows) < agent_line_count:
        # Stop here, or every list that names the unread agent would be reported as a fault too.
        raise InstanceError(*draft.faults)
    if not lines.rows:
        raise InstanceError(f"There are no preference lists here. Write a line for each agent, like {_EXAMPLE}")

    left_count = _count_first_side(lines, draft)
    draft.left, draft.right = lines.rows[:left_count], lines.rows[left_count:]
    if _LIKE_A_YAML_LIST.search(text) and not _LIST_WITHOUT_BRACKETS.search(text):
        draft.warnings.append("Square brackets were read as ties. If these are YAML lists, name the file .yaml.")
    if not draft.right and len(lines.headings) < 2:
        return _as_one_side(draft, lines)
    if draft.plurals is None and all(row.capacity <= 1 for row in lines.rows):
        draft.plurals = plain_plurals(draft)
    return draft


def _as_one_side(draft: Draft, lines: _Lines) -> Parts:
    """The draft's rows as the lists of one side, to be combined with other files."""
    capacities = [(row.name, row.capacity, row.place) for row in draft.left if row.capacity != 1]
    reading = Reading(
        [Row(row.name, row.ties, row.place) for row in draft.left],
        word=lines.headings[0].word if lines.headings else None,
        capacities=[Capacities([*capacities], complete=False)],
    )
    return Parts(
        [reading], rules=draft.rules, wordless=True, title=draft.title, faults=draft.faults, warnings=draft.warnings
    )


def _quote_spaced_names(text: str) -> str:
    """Put quotes around the names, if they have spaces and only commas divide them. The lines keep their numbers."""
    if '"' in text or not _HAS_A_COMMA.search(text) or not _HAS_SPACED_WORDS.search(text):
        return text
    lines = text.split("\n")
    matches = [_AGENT_LINE.fullmatch(line.strip()) for line in lines]
    heads = [_single_spaced(match[1]) for match in matches if match]
    entries = {_single_spaced(name) for match in matches if match for name in _NAME_BETWEEN_COMMAS.findall(match[2])}
    name_by_head = _names_in_heads(heads, entries)
    agents = set(name_by_head.values())

    words_of_unknown_entries = {word for entry in entries - agents if " " in entry for word in entry.split()}
    spaces_divide_names = not words_of_unknown_entries.isdisjoint(agents)
    some_name_has_a_space = bool(words_of_unknown_entries) or any(" " in name for name in agents)
    if spaces_divide_names or not some_name_has_a_space:
        return text

    def with_quotes(match: re.Match[str]) -> str:
        head = _single_spaced(match[1])
        name = name_by_head[head]
        ties = _NAME_BETWEEN_COMMAS.sub(lambda entry: f'"{_single_spaced(entry[0])}"', match[2])
        return f'"{name}"{head.removeprefix(name)}: {ties}'

    return "\n".join(with_quotes(match) if match else line for line, match in zip(lines, matches, strict=True))


def _names_in_heads(heads: list[str], entries: set[str]) -> dict[str, str]:
    """The agent's name in each head, which is the text before a line's colon.

    A number at the end of a head is a capacity, unless a list names the whole head, or two heads share the rest, as
    "Student 1" and "Student 2" do.
    """
    numbered = []
    for head in heads:
        stem, _, last_word = head.rpartition(" ")
        if stem and last_word.isdigit():
            numbered.append((head, stem))
    name_by_head = {head: head for head in heads}
    if len({stem for _, stem in numbered}) == len(numbered):
        name_by_head |= {head: stem for head, stem in numbered if head not in entries}
    return name_by_head


def _single_spaced(text: str) -> str:
    return " ".join(text.split())


def _read_label(key: str, value: str, draft: Draft) -> None:
    if key == "version":
        check_version(value, GENERAL_VERSION)
    elif key == "rules":
        draft.rules += rules_in(parse_json(value), draft.faults)
    elif key == "title":
        draft.title = value
    elif key == "description":
        draft.description = value


def _tokens(line: str) -> list[_Token]:
    return [
        (mark, False) if mark else (tidy(unquoted or in_straight_quotes.replace('""', '"') or in_curly_quotes), True)
        for unquoted, in_straight_quotes, in_curly_quotes, comment, mark in _TOKEN.findall(line)
        if not comment
    ]


def _read_agent(line: str, where: str, rows: list[Row], faults: list[str]) -> None:
    """Add the line's agent to ``rows``. It is added even if a fault in its list then raises ``LineError``."""
    tokens = _tokens(line)
    if _COLON not in tokens:
        raise LineError(f"{shown(line)} has no colon. Write a name, a colon and a list, like {_EXAMPLE}")
    colon = tokens.index(_COLON)
    match tokens[:colon]:
        case [(name, True)]:
            capacity = 1
        case [(name, True), (number, True)] if not number[:1].isalpha():
            capacity = read_capacity(number, where, faults)
        case _:
            raise LineError(
                "before the colon there must be one name, and perhaps a capacity. "
                'Put a name with spaces in quotes, like "St Mary" 2: r1 r2'
            )
    row = Row(name, [], where, capacity)
    rows.append(row)
    row.ties = _ties_from(tokens[colon + 1 :])


def read_ties(text: str) -> list[list[str]]:
    """Parse one list, such as ``(w1 w3) w2``, into its ties. Raises ``LineError`` if a bracket or a quote is wrong."""
    return _ties_from(_tokens(text))


def _ties_from(tokens: list[_Token]) -> list[list[str]]:
    ties: list[list[str]] = []
    awaited_bracket = None  # while a tie is open
    for text, is_name in tokens:
        if is_name and awaited_bracket:
            ties[-1].append(text)
        elif is_name:
            ties.append([text])
        elif text == awaited_bracket:
            awaited_bracket = None
        elif text in _CLOSING_BRACKET and not awaited_bracket:
            ties.append([])
            awaited_bracket = _CLOSING_BRACKET[text]
        else:
            raise LineError(_misplaced_mark_message(text))
    if awaited_bracket:
        raise LineError(f"a tie is never closed. Add {awaited_bracket} after its last name.")
    return ties


def _misplaced_mark_message(mark: str) -> str:
    if mark in _CLOSING_BRACKET:
        return "a tie opens inside another. Close the first tie before opening the next."
    if mark in _CLOSING_BRACKET.values():
        return f"{mark} closes a tie that was not opened. Remove it, or add its opening bracket."
    if mark == ":":
        return "there is a second colon. Give each agent a line of its own, and quote a name that has a colon."
    if mark in '"“”':
        return "a quotation mark is never closed. Add one at the end of the name."
    return f"{mark} cannot stand here. Write a tie in round brackets, and quote a name that has this character."


def _count_first_side(lines: _Lines, draft: Draft) -> int:
    """How many rows belong to the first side. The headings decide, or else one blank line, or else who lists whom."""
    rows, headings = lines.rows, lines.headings
    has_one_heading_at_the_top = len(headings) == 1 and headings[0].rows_above == 0
    if has_one_heading_at_the_top and not _any_lists_another(rows):
        return len(rows)
    if headings:
        if len(headings) != 2 or headings[0].rows_above != 0:
            words = ", ".join(shown(heading.word) for heading in headings)
            raise InstanceError(
                *draft.faults, f"Put one heading above each of the two sides, or use none. Found: {words}."
            )
        draft.plurals = (headings[0].word, headings[1].word)
        return headings[1].rows_above
    gaps_between_rows = lines.gaps - {0, len(rows)}
    if len(gaps_between_rows) == 1:
        return gaps_between_rows.pop()
    return _count_until_linked(rows, draft.warnings)


def _any_lists_another(rows: list[Row]) -> bool:
    names = {row.name for row in rows}
    return any(names.intersection(tie) for row in rows for tie in row.ties or ())


def _count_until_linked(rows: list[Row], warnings: list[str]) -> int:
    """How many rows come before the first agent who lists an agent above, or is listed by one."""
    agents_above: set[str] = set()
    listed_above: set[str] = set()
    for index, row in enumerate(rows):
        choices = {name for tie in row.ties or () for name in tie}
        if row.name in listed_above or choices & agents_above:
            warnings.append(
                f"{row.place}: the second side was taken to begin here, with {row.name}. "
                "To be sure, leave one blank line between the sides and no other."
            )
            return index
        agents_above.add(row.name)
        listed_above |= choices
    return len(rows)
