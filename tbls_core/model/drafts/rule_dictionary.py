"""Rules as dictionaries and lists: our own shape, and the supervisors of other programs' three-sided instances."""

from collections.abc import Callable, Mapping
from typing import Any

from tbls_core.model.drafts.draft import DraftRules, DraftSupervisor, name_of
from tbls_core.model.drafts.vocabulary import CAPACITY, CHOICE, LOWER_QUOTA, RANK, THIRD_WORDS, mentions, side_words
from tbls_core.model.errors import shown
from tbls_core.model.rules import UNDER_MINIMUM

_EXAMPLE_SUPERVISOR = '{"Dr Wu": {"capacity": 3, "places": ["Oak", "Elm"]}}'

ReadTies = Callable[[object, str, str], list[list[str]]]  # of a list as written, its owner, and where it stands


def take_rules(sections: dict[str, Any], faults: list[str], read_ties: ReadTies) -> DraftRules:
    """Read the rules among an instance's keys, and remove those keys from ``sections``. Faults go into ``faults``.

    A key such as "lecturers" (one of the ``THIRD_WORDS``) is read as the supervisors only if there are two other sides.
    A key "left" shows that the dictionary has our own shape. Without it, "fixed" and "barred" are taken for rules only
    if they hold lists.
    """
    rules = DraftRules()
    for key, pairs in (("fixed", rules.fixed), ("barred", rules.barred)):
        if isinstance(sections.get(key), list | tuple) or (key in sections and "left" in sections):
            pairs += _pairs(key, sections.pop(key), faults)
    if (choice := sections.pop("under_minimum", None)) in UNDER_MINIMUM:
        rules.under_minimum = choice
    elif choice is not None:
        faults.append(f'"under_minimum" must be one of {", ".join(UNDER_MINIMUM)}, not {shown(choice)}.')
    if isinstance(even_sizes := sections.pop("even_sizes", None), bool):
        rules.even_sizes = even_sizes
    elif even_sizes is not None:
        faults.append(f'"even_sizes" must be true or false, not {shown(even_sizes)}.')
    rules.gave_no_choices = _students("gave_no_choices", sections.pop("gave_no_choices", None), faults)
    for key in [key for key in sections if key == "minimums" or mentions(key, LOWER_QUOTA)]:
        rules.minimums_are_sure |= key == "minimums"
        if isinstance(given := sections.pop(key), Mapping):
            rules.minimums += [(name_of(name) or "", least, f'In "{key}"') for name, least in given.items()]
        elif key == "minimums" and given is not None:
            faults.append(f'"minimums" must look like {{"Oak": 2}}, not {shown(given)}.')
    other_sides = {word for key in sections for word in side_words(key)} - THIRD_WORDS
    if "left" in sections or len(other_sides) > 1:
        for key in [key for key in sections if THIRD_WORDS.intersection(side_words(key))]:
            _read_supervisors(key, sections.pop(key), rules, faults, read_ties)
    return rules


def _students(key: str, given: object, faults: list[str]) -> list[tuple[str, str]]:
    """Read a list of names. Each is returned with where it stands."""
    if given is None:
        return []
    names = [name_of(item) for item in given] if isinstance(given, list | tuple) else [None]
    if None in names:
        faults.append(f'"{key}" must be a list of names, like ["Ana", "Bo"], not {shown(given)}.')
    return [(name, f'In "{key}"') for name in names if name is not None]


def _pairs(key: str, given: object, faults: list[str]) -> list[tuple[str, str, str]]:
    """Read a list of pairs of names. Each is returned with where it stands."""
    if given is None:
        return []
    pairs = []
    for pair in given if isinstance(given, list | tuple) else [given]:
        names = [*map(name_of, pair)] if isinstance(pair, list | tuple) else []
        if len(names) == 2 and names[0] is not None and names[1] is not None:
            pairs.append((names[0], names[1], f'In "{key}"'))
        else:
            faults.append(f'"{key}" must be a list of pairs, like [["Ana", "Oak"]], but it holds {shown(pair)}.')
    return pairs


def _read_supervisors(key: str, section: object, rules: DraftRules, faults: list[str], read_ties: ReadTies) -> None:
    """Read one section about supervisors into the rules. Its key says what it holds.

    - "project_supervisors": each place's supervisor.
    - "supervisor_capacities": each supervisor's limit.
    - "supervisor_projects": each supervisor's places.
    - "supervisors": for each supervisor, either a record for ``_read_record`` or a list of students.
    """
    where = f'In "{key}"'
    if section is None:
        return
    if not isinstance(section, Mapping):
        faults.append(f'"{key}" must look like {_EXAMPLE_SUPERVISOR}, not {shown(section)}.')
        return
    for written, value in section.items():
        name = name_of(written) or ""
        if side_words(key)[0] not in THIRD_WORDS:  # as in "project_supervisors"
            rules.supervised.append((name, name_of(value) or "", where))
        elif mentions(key, CAPACITY):
            rules.supervisors.append(DraftSupervisor(name, where, value))
        elif len(side_words(key)) > 1:  # as in "supervisor_projects"
            _read_record(name, {"places": value}, where, rules, faults, read_ties)
        elif isinstance(value, Mapping):
            _read_record(name, value, where, rules, faults, read_ties)
        else:
            rules.supervisors.append(DraftSupervisor(name, where, ties=read_ties(value, name, where)))


def _read_record(
    name: str, record: Mapping[Any, Any], where: str, rules: DraftRules, faults: list[str], read_ties: ReadTies
) -> None:
    """Read one supervisor's {capacity, places, preferences} into the rules."""
    # The second field, ``supervisor.place``, is where the record stands in the input. It begins each message.
    supervisor = DraftSupervisor(name, f"{where}, for {shown(name)}")
    rules.supervisors.append(supervisor)
    for key, value in ((str(key), value) for key, value in record.items()):
        if key == "places" or side_words(key):
            places = [*map(name_of, value)] if isinstance(value, list | tuple) else [None]
            rules.supervised += [(place, name, supervisor.place) for place in places if place is not None]
            if None in places:
                faults.append(f'{supervisor.place}: "{key}" must be a list of names, not {shown(value)}.')
        elif mentions(key, CAPACITY) or key == "limit":
            if not mentions(key, LOWER_QUOTA):
                supervisor.capacity = value
        elif mentions(key, CHOICE | RANK):
            supervisor.ties = None if value is None else read_ties(value, name, where)
        else:
            faults.append(
                f"{supervisor.place}: the key {shown(key)} is not known. A supervisor looks like {_EXAMPLE_SUPERVISOR}."
            )
