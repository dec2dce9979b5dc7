"""An instance as plain dictionaries and lists: the shape of our JSON."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

from tbls_core.errors import InstanceError, shown
from tbls_core.formats.draft import (
    FORMAT_VERSION,
    Draft,
    Row,
    assemble,
    check_version,
    read_capacity,
    suggestion,
    tidy,
    usual_sides,
)
from tbls_core.instance import Instance

_KEYS = ("version", "title", "description", "sides", "left", "right", "capacities")
_SHAPE = '{"left": {"m1": ["w1"]}, "right": {"w1": ["m1"]}}'


def to_dictionary(instance: Instance) -> dict[str, Any]:
    data: dict[str, Any] = {"title": instance.title, "description": instance.description}
    data = {key: text for key, text in data.items() if text}
    if instance.sides != usual_sides(instance.one_to_one):
        data["sides"] = [side.many for side in instance.sides]
    for key, names, first in (("left", instance.left, 0), ("right", instance.right, len(instance.left))):
        data[key] = {
            name: [tie if len(tie) > 1 else tie[0] for tie in instance.ties(agent)]
            for agent, name in enumerate(names, first)
        }
    capacities = dict(zip(instance.right, instance.lists.capacity[len(instance.left) :].tolist(), strict=True))
    data["capacities"] = capacities if set(capacities.values()) != {1} else {}
    return data


def from_dictionary(data: object) -> Instance:
    if not isinstance(data, Mapping):
        raise InstanceError(f"An instance is an object like {_SHAPE}, not {shown(data)}.")
    check_version(data.get("version", FORMAT_VERSION))
    draft = Draft()
    _read_keys(data, draft)
    draft.left, draft.right = _rows(data, "left", draft.faults), _rows(data, "right", draft.faults)
    _read_capacities(data.get("capacities"), draft)
    _read_labels(data, draft)
    return assemble(draft)


def _read_keys(data: Mapping[Any, Any], draft: Draft) -> None:
    for key, value in data.items():
        if key in _KEYS:
            continue
        # To pass over capacities given under another key would be to solve a different instance.
        nearest = suggestion(str(key), [known for known in _KEYS if known not in data], draft.faults)
        if nearest or (isinstance(value, Mapping) and "capacities" not in data):
            remedy = nearest or f" The keys are {', '.join(_KEYS)}."
            draft.faults.append(f"The key {shown(key)} is not known.{remedy}")
        else:
            draft.warnings.append(f"The key {shown(key)} is not part of the format and was passed over.")
    missing = [
        f'"{key}" must be there and hold each agent\'s list under its name, as in {_SHAPE}.'
        for key in ("left", "right")
        if not isinstance(data.get(key), Mapping)
    ]
    if missing:
        raise InstanceError(*draft.faults, *missing)


def _name(value: object) -> str | None:
    if isinstance(value, str):
        return tidy(value)
    return str(value) if isinstance(value, Integral) and not isinstance(value, bool) else None


def _rows(data: Mapping[Any, Any], side: str, faults: list[str]) -> list[Row]:
    rows, place = [], f'In "{side}"'
    for key, choices in data[side].items():
        name = _name(key)
        if name is None:
            faults.append(f"{place}: {shown(key)} cannot be a name. Use text or a whole number.")
            continue
        rows.append(row := Row(name, [], place))
        if not isinstance(choices, list | tuple):
            faults.append(
                f"{place}: {shown(name)} has {shown(choices)} instead of a list. "
                'Write it like ["a", ["b", "c"]], best first, or [] for nobody.'
            )
            continue
        for choice in choices:
            members = choice if isinstance(choice, list | tuple) else [choice]
            tie = [member for member in map(_name, members) if member is not None]
            if len(tie) < len(members):
                faults.append(
                    f"{place}: the list of {shown(name)} holds {shown(choice)}. "
                    "Each item must be a name, or a tie written as one flat list of names."
                )
            row.ties.append(tie)
    return rows


def _read_capacities(capacities: object, draft: Draft) -> None:
    if capacities is None:
        return
    if not isinstance(capacities, Mapping):
        draft.faults.append(f'"capacities" must look like {{"h1": 2}}, not {shown(capacities)}.')
        return
    rows, seen = {row.name: row for row in draft.right}, set()
    for key, value in capacities.items():
        name = _name(key) or ""
        place = f'In "capacities", for {shown(key)}'
        if name in seen:
            draft.faults.append(f"{place}: this agent already has a capacity. Keep one of the two.")
        elif name in rows:
            seen.add(name)
            rows[name].capacity = read_capacity(value, place, draft.faults)
        else:
            nearest = suggestion(name, rows, draft.faults)
            draft.faults.append(f'{place}: only agents listed under "right" can have a capacity.{nearest}')


def _read_labels(data: Mapping[Any, Any], draft: Draft) -> None:
    for key in ("title", "description"):
        text = "" if data.get(key) is None else data[key]
        if isinstance(text, str):
            setattr(draft, key, text)
        else:
            draft.faults.append(f'"{key}" must be text in quotes, not {shown(text)}.')
    match data.get("sides"):
        case None:
            pass
        case [str(left), str(right)]:
            draft.plurals = (left, right)
        case sides:
            draft.faults.append(f'"sides" must be two plurals, like ["students", "projects"], not {shown(sides)}.')
