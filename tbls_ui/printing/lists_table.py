"""Preference lists as an HTML table, with the ties marked."""

from collections.abc import Collection, Iterable
from html import escape

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.model.words import counted

_MAX_NAMES = 40  # in one row. The rest of a longer list is only counted


def lists_html(
    instance: Instance, agents: Iterable[int], order: Ints | None = None, struck: Collection[int] = ()
) -> str:
    """An HTML table with a row for the list of each of the ``agents``.

    With a tie-breaking, ``order``, each tie is shown in that order. The pairs in ``struck`` are struck out.
    """
    rows = "".join(
        f"<tr>{_heading_cell(instance, agent)}{_list_cell(instance, agent, order, struck)}</tr>" for agent in agents
    )
    return f'<table class="tb-lists">{rows}</table>'


def _heading_cell(instance: Instance, agent: int) -> str:
    """The agent's name, with its capacity unless a reader would take that to be 1."""
    capacity = int(instance.lists.capacity[agent])
    is_on_the_right = agent >= len(instance.left)
    shows_capacity = capacity != 1 or (is_on_the_right and not instance.one_to_one)
    places = f" <small>{counted(capacity, 'place')}</small>" if shows_capacity else ""
    return f'<th scope="row">{_name_html(instance.names[agent])}{places}</th>'


def _list_cell(instance: Instance, agent: int, order: Ints | None, struck: Collection[int]) -> str:
    struck_names = _partners_in(instance, agent, struck)
    ties = instance.ties(agent, order)
    room = _MAX_NAMES
    items = []
    for tie in ties:
        if room <= 0:
            break
        names = [f"<s>{_name_html(name)}</s>" if name in struck_names else _name_html(name) for name in tie[:room]]
        if len(tie) > room:
            names.append("…")
        text = ", ".join(names)
        items.append(f'<span class="tb-tie">({text})</span>' if len(tie) > 1 else text)
        room -= len(tie)
    hidden = sum(map(len, ties)) - _MAX_NAMES
    if hidden > 0:
        items.append(f"<small>and {hidden:,} more</small>")
    return f"<td>{', '.join(items) or '<small>nobody</small>'}</td>"


def _partners_in(instance: Instance, agent: int, pairs: Collection[int]) -> set[str]:
    """The names of those who are in one of the pairs with this agent."""
    names = set()
    for pair in pairs:
        left, right = instance.lists.owner[pair], instance.lists.other[pair]
        if agent == left:
            names.add(instance.names[right])
        elif agent == right:
            names.add(instance.names[left])
    return names


def _name_html(name: str) -> str:
    """The ``bdi`` element keeps a name in a right-to-left script from reordering its neighbours."""
    return f"<bdi>{escape(name)}</bdi>"
