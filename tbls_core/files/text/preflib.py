"""PrefLib's ordinal files, in which each line is an order of the options and the number of voters who gave it."""

import re

from tbls_core.model.drafts.draft import Row, tidy
from tbls_core.model.drafts.parts import Capacities, Parts, Reading
from tbls_core.model.errors import InputError, shown
from tbls_core.model.limits import ReadLimits, too_many_agents, too_many_pairs

ORDINAL_TYPES = ("soc", "soi", "toc", "toi")

_ABOUT = re.compile(r"^# ([A-Z0-9 ]+):[ \t]*(.*)$", re.MULTILINE)
_ORDER = re.compile(r"(\d{1,9})\s*:((?:\s*+(?:\d++|\{[\d,\s]*+\})\s*+,?)*+)\s*", re.ASCII)
_TIE = re.compile(r"\{([^}]*)\}|(\d+)")


def is_preflib(text: str, suffix: str) -> bool:
    return suffix[1:] in ORDINAL_TYPES or bool(re.search(r"^# DATA TYPE:", text[:5000], re.MULTILINE))


def read_preflib(text: str, limits: ReadLimits) -> Parts:
    about = dict(_ABOUT.findall(text))
    if about.get("DATA TYPE", "").strip().lower() not in ORDINAL_TYPES:
        raise InputError(
            f"Of PrefLib's files, only those with a # DATA TYPE line of {', '.join(ORDINAL_TYPES)} are read."
        )
    names = {key.rpartition(" ")[2]: tidy(name) for key, name in about.items() if key.startswith("ALTERNATIVE NAME ")}
    if len(set(names.values()) - {""}) < len(names):
        names = {number: f"{number} {name}".strip() for number, name in names.items()}
    reading, pairs = Reading([], "Each voter is an agent, numbered in the order of the file.", "left"), 0
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        if not (match := _ORDER.fullmatch(line)):
            raise InputError(f"Line {number}: {shown(line)} is not a PrefLib order, like 2: 1,{{3,4}},2")
        ties = [
            [names.get(each, each) for each in re.findall(r"\d+", several or one)]
            for several, one in _TIE.findall(match[2])
        ]
        voters, first = int(match[1]), len(reading.rows) + 1
        if first + voters - 1 > limits.agents:
            raise too_many_agents(limits)
        if (pairs := pairs + voters * sum(map(len, ties))) > limits.pairs:
            raise too_many_pairs(limits)
        reading.rows += [Row(str(voter), ties, f"Line {number}") for voter in range(first, first + voters)]
    places = [Capacities([(name, None, "The header") for name in names.values()])] * bool(names)
    return Parts([reading], places, plurals=("voters", "options"), title=about.get("TITLE", ""))
