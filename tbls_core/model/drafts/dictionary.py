"""Instances as dictionaries and lists: our own shape, and those that other programs give their JSON and YAML."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from tbls_core.model.drafts.checks import Checked, assemble
from tbls_core.model.drafts.combine import combine
from tbls_core.model.drafts.draft import FORMAT_VERSION, DraftRules, Row, check_version, name_of, suggestion, tidy
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.drafts.parts import COUPLES, Capacities, Parts, Reading
from tbls_core.model.drafts.rule_dictionary import take_rules
from tbls_core.model.drafts.values import as_ties, number_in
from tbls_core.model.drafts.vocabulary import (
    CAPACITY,
    CHOICE,
    COUPLE,
    LOWER_QUOTA,
    RANK,
    SCORE,
    THIRD_WORDS,
    mentions,
    side_word,
    words_in,
)
from tbls_core.model.errors import InstanceError, shown
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.limits import LIBRARY_LIMITS, ReadLimits, too_many_agents
from tbls_core.model.rules import GENERAL_VERSION, RULE_KEYS
from tbls_core.model.words import SIDES

_LABELS = ("version", "title", "description", "sides")
_KEYS = (*_LABELS, "left", "right", "capacities", "left_capacities", *RULE_KEYS)
_SHAPE = '{"left": {"m1": ["w1"]}, "right": {"w1": ["m1"]}}'
_LISTS_SAMPLED = 50  # of each side, for the names by which an unknown key is seen to be about the agents


@without_collecting()
def from_dictionary(data: object, limits: ReadLimits = LIBRARY_LIMITS) -> Checked:
    """Return the fields of the instance that a dictionary describes. Raises ``InstanceError`` if there is none."""
    require_few_keys(data, limits)
    return assemble(combine(dictionary_parts(data)), limits)


def require_few_keys(data: object, limits: ReadLimits) -> None:
    """Raise ``InstanceError`` if the dictionary, or a section of it, has more items than there may be agents."""
    sections = [data, *data.values()] if isinstance(data, Mapping) else []
    if any(isinstance(section, Mapping | list) and len(section) > limits.agents for section in sections):
        raise too_many_agents(limits)


def dictionary_parts(data: object, label: str = "", values: str | None = None) -> Parts:
    """Read a dictionary that holds a whole instance, one side's lists, or capacities.

    ``label`` is its name in messages, such as the file's. ``values`` says whether numbers in the lists are "ranks" or
    "scores". Faults are collected in the parts, but a shape that cannot be read at all raises ``InstanceError``.
    """
    if not isinstance(data, Mapping) or not data:
        raise InstanceError(f"An instance is an object like {_SHAPE}, not {shown(data)}.")
    if _has_sections(data):
        return _read_sections(data, values)
    parts, location = Parts(), label or "In the lists"
    if all(number_in(value) is not None for value in data.values()):
        parts.capacities.append(_capacities(data, location, side_word(label)))
    else:
        parts.sides.append(_reading(data, location, values))
        parts.sides[0].label_word = side_word(label)
    return parts


def _has_sections(data: Mapping[Any, Any]) -> bool:
    """Whether the keys name sides, rather than agents."""

    def is_section(key: object, value: object) -> bool:
        if key in ("left", "right", "capacities"):
            return True
        if not isinstance(value, Mapping) or _is_record(value):
            return False
        names_a_side = bool(side_word(str(key))) and not any(map(str.isdigit, str(key)))
        return _holds_lists(value) or (names_a_side and str(key).lower().endswith(("s", "men")))

    return any(is_section(key, value) for key, value in data.items())


def _holds_lists(value: object) -> bool:
    return isinstance(value, Mapping) and any(isinstance(item, list | tuple | Mapping) for item in value.values())


def _is_record(value: Mapping[Any, Any]) -> bool:
    """Whether this is one agent's {capacity, preferences}, rather than its {other: rank}."""
    for key, item in value.items():
        words = set(words_in(str(key)))
        if words and words <= CHOICE | RANK and number_in(item) is None:
            return True
        if words and words <= {"capacity", "quota", "upper", "lower"} and not isinstance(item, list | Mapping):
            return True
    return False


def _read_sections(data: Mapping[Any, Any], values: str | None) -> Parts:
    """Read a dictionary whose keys name the sides, the capacities, the rules and the labels."""
    check_version(data.get("version", FORMAT_VERSION), GENERAL_VERSION)
    parts = Parts()
    read_labels(data, parts)
    sections = {str(key): value for key, value in data.items() if key not in _LABELS}
    parts.rules = _take_rules(sections, parts.faults)
    if isinstance(sections.get("left_capacities"), Mapping):
        parts.left_capacities.append(_capacities(sections.pop("left_capacities"), 'In "left_capacities"', None))
    for key, value in list(sections.items()):
        if mentions(key, COUPLE) and value not in (None, 0, "0", [], {}):
            raise InstanceError(COUPLES)
        if mentions(key, CAPACITY) and isinstance(value, Mapping):
            parts.capacities.append(_capacities(value, f'In "{key}"', side_word(key), complete=key != "capacities"))
        elif mentions(key, CAPACITY) and value is not None:
            parts.faults.append(f'"{key}" must look like {{"h1": 2}}, not {shown(value)}.')
        elif key != "capacities":
            continue
        del sections[key]

    keys = _side_keys(sections)
    for key in keys:
        parts.sides.append(_reading(sections.pop(key), f'In "{key}"', values))
        if key not in ("left", "right"):
            other_words = " ".join(word for word in words_in(key) if word not in CHOICE)
            parts.sides[-1].word = side_word(key) or other_words or None
        elif "left" in keys:
            parts.sides[-1].side = key
    if not keys:
        parts.faults.append(f"Neither side's lists were found. An instance looks like {_SHAPE}.")
    _report_unknown_keys(sections, data, parts)
    return parts


def _take_rules(sections: dict[str, Any], faults: list[str]) -> DraftRules:
    reading = Reading([], faults=faults)

    def read_ties(choices: object, name: str, location: str) -> list[list[str]]:
        return _ties(choices, Row(name, None, location), reading, None)

    return take_rules(sections, faults, read_ties)


def rules_in(data: object, faults: list[str]) -> DraftRules:
    """Read the rules from a dictionary that holds only rules, adding to ``faults``. Anything else raises."""
    if not isinstance(data, Mapping):
        raise InstanceError(f"The rules must be an object with any of the keys {', '.join(RULE_KEYS)}.")
    return _take_rules({"left": None} | {key: data[key] for key in RULE_KEYS if key in data}, faults)


def _side_keys(sections: dict[str, Any]) -> list[str]:
    """Return the keys that hold the sides: "left" and "right", or else words for sides, or else any with lists."""

    if own_keys := [str(key) for key in SIDES if key in sections]:
        return own_keys
    keys = [key for key, value in sections.items() if _holds_lists(value)]
    named = [key for key in keys if side_word(key)]
    keys = named if len(named) >= 2 else keys
    # A side with no preferences may be just its names, or its names and capacities.
    without_lists = [
        key
        for key, value in sections.items()
        if isinstance(value, Mapping | list) and side_word(key) not in (None, *map(side_word, keys))
    ]
    return keys + without_lists if len(keys) < 2 else keys


def _report_unknown_keys(sections: dict[str, Any], data: Mapping[Any, Any], parts: Parts) -> None:
    agents = {row.name for reading in parts.sides for row in reading.rows}
    sampled_rows = [row for reading in parts.sides for row in reading.rows[:_LISTS_SAMPLED]]
    agents |= {name for row in sampled_rows for tie in row.ties or () for name in tie}
    for key, value in sections.items():
        # To pass over lists or capacities given under another key would be to solve a different instance.
        nearest = suggestion(key, [known for known in _KEYS if known not in data], parts.faults)
        about_agents = isinstance(value, Mapping) and not agents.isdisjoint(map(str, value))
        if about_agents and (nearest or not parts.capacities or len(parts.sides) < 2):
            parts.faults.append(f"The key {shown(key)} is not known.{nearest or ' Rename it or remove it.'}")
        else:
            parts.warnings.append(Aside(f"The key {shown(key)} was skipped."))


def read_labels(data: Mapping[Any, Any], parts: Parts) -> None:
    """Copy the title, the description and the words for the sides into ``parts``, or add to its faults."""
    for key in ("title", "description"):
        text = "" if data.get(key) is None else data[key]
        if isinstance(text, str):
            setattr(parts, key, text)
        else:
            parts.faults.append(f'"{key}" must be text in quotes, not {shown(text)}.')
    match data.get("sides"):
        case None:
            pass
        case [str(left), str(right)]:
            parts.plurals = (left, right)
        case sides:
            parts.faults.append(f'"sides" must be two plurals, like ["students", "projects"], not {shown(sides)}.')


def _capacities(data: Mapping[Any, Any], location: str, word: str | None, complete: bool = True) -> Capacities:
    written = ((key, "null" if value is None else value) for key, value in data.items())
    entries = [(name_of(key) or "", value, f"{location}, for {shown(key)}") for key, value in written]
    return Capacities(entries, word, complete)


def _reading(side: object, location: str, values: str | None) -> Reading:
    """Read one side: a list of names, or a dictionary of each agent's list, record or capacity."""
    if isinstance(side, list | tuple) and None not in map(name_of, side):
        return Reading([Row(name_of(name) or "", None, location) for name in side])
    if not isinstance(side, Mapping):
        raise InstanceError(f"{location}: each agent's list must stand under its name, as in {_SHAPE}.")
    reading, capacities = Reading([]), {}
    only_capacities = all(number_in(value) is not None for value in side.values())
    for key, choices in side.items():
        name = name_of(key)
        if name is None:
            reading.faults.append(f"{location}: {shown(key)} cannot be a name. Use text or a whole number.")
            continue
        reading.rows.append(row := Row(name, None, location))
        if only_capacities:
            capacities[name] = choices
        elif isinstance(choices, Mapping) and _is_record(choices):
            _read_record(choices, row, reading, capacities, values)
        else:
            row.ties = _ties(choices, row, reading, values)
    if capacities:
        reading.capacities.append(_capacities(capacities, location, None))
    reading.warnings = list(dict.fromkeys(reading.warnings))
    return reading


def _read_record(
    record: Mapping[Any, Any], row: Row, reading: Reading, capacities: dict[str, object], values: str | None
) -> None:
    """Read one agent's {capacity, preferences, ...} into its row, the reading's rules and ``capacities``."""
    for key, item in ((str(key), item) for key, item in record.items()):
        if mentions(key, LOWER_QUOTA):
            if number_in(item):
                reading.rules.minimums.append((row.name, item, row.place))
        elif side_word(key) in THIRD_WORDS and (supervisor := name_of(item)):
            reading.rules.supervised.append((row.name, supervisor, row.place))
        elif mentions(key, CAPACITY):
            capacities[row.name] = item
        elif mentions(key, CHOICE | RANK | SCORE):
            row.ties = _ties(item, row, reading, values or ("scores" if mentions(key, SCORE) else None))
        elif mentions(key, COUPLE) and item:
            raise InstanceError(COUPLES)
        elif isinstance(item, list | tuple | Mapping):
            reading.faults.append(f'{row.place}: {shown(row.name)} has {shown(key)}. Call its list "preferences".')
        else:
            reading.warnings.append(f"{row.place}: each agent's {shown(key)} was skipped.")


def _ties(choices: object, row: Row, reading: Reading, values: str | None) -> list[list[str]]:
    """Read one agent's list, which may also be a dictionary of ranks or scores. Faults go into the reading."""
    lead = f"{row.place}: {shown(row.name)}"
    if choices is None:
        return []
    if isinstance(choices, Mapping):
        return _ties_from_numbers(choices, lead, reading, values)
    if not isinstance(choices, list | tuple):
        reading.faults.append(
            f'{lead} has {shown(choices)} instead of a list. Write it like ["a", ["b", "c"]], best first, or [].'
        )
        return []
    with suppress(AttributeError, TypeError):  # nearly every list holds text alone
        return [[*map(tidy, choice)] if type(choice) is list else [tidy(choice)] for choice in choices]
    ties = []
    for choice in choices:
        members = choice if isinstance(choice, list | tuple) else [choice]
        ties.append([member for member in map(name_of, members) if member is not None])
        if len(ties[-1]) < len(members):
            reading.faults.append(
                f"{row.place}: the list of {shown(row.name)} holds {shown(choice)}. "
                "Each item must be a name, or a tie written as one flat list of names."
            )
    return ties


def _ties_from_numbers(choices: Mapping[Any, Any], lead: str, reading: Reading, values: str | None) -> list[list[str]]:
    valued = []
    for key, item in choices.items():
        name, value = name_of(key), number_in(item)
        if name is not None and value is not None:
            valued.append((value, name))
        elif item is not None:
            reading.faults.append(f"{lead} gives {shown(key)} the rank {shown(item)}. A rank must be a number.")
    if values is None and any(value % 1 or value < 0 for value, _ in valued):
        fault = "The numbers in the lists are not whole ranks. Set the option values to ranks or scores."
        if fault not in reading.faults[:1]:
            reading.faults.append(fault)
    reading.told = reading.told or f"{lead.partition(':')[0]}: the numbers are {values or 'ranks'}."
    return as_ties(valued, values or "ranks")
