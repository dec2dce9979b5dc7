"""A moment: all that is on the player's screen, given the run. It is a query, such as ``at=3&step=2``.

``js/model/moment.js`` writes it and says what each key means. Python checks it, and carries it to another player.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import urlencode

from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.errors import InputError, require_choice, require_whole, shown
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_ITERATIONS
from tbls_core.runs.result import Result

_VIEWS = ("watch", "steps", "debug", "steer", "build", "all")
_COUNTS = ("at", "moment", "later", "opened", "seen", "page", "cycle", "matching")
_SWITCHES = ("veiled", "predict", "evaluations")
_AGENTS = ("follow", "order", "proposers")
_ENTRIES = ("draft", "built")
_FRACTIONS = ("speed", "zoom")
_WORDS = ("plot", "tab", "until", "only", "named")  # not checked: the player replaces an unknown word by its default
MOMENT_KEYS = ("view", "step", *_COUNTS, *_SWITCHES, *_AGENTS, *_ENTRIES, *_FRACTIONS, *_WORDS)
# One or more numbers joined by hyphens, such as "3", "0.5" or "4-0-2".
_NUMBERS = re.compile(r"[0-9]{1,10}(\.[0-9]+)?(-[0-9]{1,10}(\.[0-9]+)?)*")


@dataclass(frozen=True)
class Moment:
    """A checked moment. ``values`` has the text of each key of its query."""

    values: Mapping[str, str]

    @classmethod
    def read(cls, query: Mapping[str, str], instance: Instance) -> "Moment":
        """The part of a query that is about the moment. Raises InputError if the instance cannot have it."""
        values = {key: text for key, text in query.items() if key in (*MOMENT_KEYS, "v")}  # "v" is its version
        require_choice("The link's “view”", values.get("view", "watch"), _VIEWS)
        for key, text in values.items():
            what = f"The link's “{key}”"
            if key in (*_COUNTS, "step"):
                require_whole(what, typed(text), 1 if key == "step" else 0, MAX_ITERATIONS)
            elif key in _SWITCHES:
                require_whole(what, typed(text), 0, 1)
            elif key in (*_AGENTS, *_ENTRIES, *_FRACTIONS) and not _NUMBERS.fullmatch(text):
                raise InputError(f"{what}, {shown(text)}, is not as the app writes it. Copy the link again.")
            elif key in (*_AGENTS, *_ENTRIES):
                count = len(instance.names) if key in _AGENTS else len(instance.lists.twin)
                for number in text.split("-"):
                    require_whole(what, typed(number), 0, count - 1)
        return cls(values)

    @classmethod
    def at(cls, result: Result, iteration: int) -> "Moment":
        """The moment at an iteration or, for ``best``, at an improvement. Raises InputError if it is out of range."""
        if ALGORITHMS[result.settings.algorithm].has_goal:
            require_whole("In this run, the improvement to open at", iteration, 0, result.trace.last)
            return cls({"at": str(iteration)})
        require_whole("In this run, the iteration to open at", iteration, 0, result.iterations)
        has_a_row = iteration < result.trace.is_single.sum()
        return cls({"at" if has_a_row else "moment": str(iteration)})

    @property
    def query(self) -> str:
        return urlencode(self.values)

    @property
    def opened(self) -> int | None:
        """The iteration around which a summed-up log must be expanded into single iterations, if there is one."""
        text = self.values.get("opened", self.values.get("moment"))
        return None if text is None else int(text)


def typed(text: str) -> int | float | str:
    """Parse text as an int or a float, or else return it unchanged. The caller checks the type."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text
