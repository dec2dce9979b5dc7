"""Preference lists as an HTML table, with the ties marked."""

from collections.abc import Collection, Iterable
from html import escape

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.model.words import counted

_ENTRIES = 40


def lists_html(
    instance: Instance, agents: Iterable[int], order: Ints | None = None, struck: Collection[int] = ()
) -> str:
    """A table of lists. With a tie-breaking, ``order``, each tie is shown in that order. ``struck`` holds pairs."""
    return f'<table class="tb-lists">{"".join(_row(instance, agent, order, struck) for agent in agents)}</table>'


def _row(instance: Instance, agent: int, order: Ints | None, struck: Collection[int]) -> str:
    lists = instance.lists
    ends = [(lists.owner[pair], lists.other[pair]) for pair in struck]
    lost = {instance.names[sum(both) - agent] for both in ends if agent in both}
    capacity = int(instance.lists.capacity[agent])
    seated = capacity != 1 or (agent >= len(instance.left) and not instance.one_to_one)
    places = f" <small>{counted(capacity, 'place')}</small>" if seated else ""
    ties, room = instance.ties(agent, order), _ENTRIES
    parts = []
    for tie in ties:
        if room <= 0:
            break
        names = ", ".join(f"<s>{_name(name)}</s>" if name in lost else _name(name) for name in tie[:room]) + (
            ", …" if len(tie) > room else ""
        )
        parts.append(f'<span class="tb-tie">({names})</span>' if len(tie) > 1 else names)
        room -= len(tie)
    if (hidden := sum(map(len, ties)) - _ENTRIES) > 0:
        parts.append(f"<small>and {hidden:,} more</small>")
    head = f'<th scope="row">{_name(instance.names[agent])}{places}</th>'
    return f"<tr>{head}<td>{', '.join(parts) or '<small>nobody</small>'}</td></tr>"


def _name(name: str) -> str:
    return f"<bdi>{escape(name)}</bdi>"
