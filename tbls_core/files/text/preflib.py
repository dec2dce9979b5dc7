"""PrefLib's files in which each line is an order, or categories, of the options, and how many voters gave it."""

import re
from collections.abc import Sequence

from tbls_core.model.drafts.draft import Row, folded, tidy
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.parts import Capacities, Parts, Reading
from tbls_core.model.errors import InputError, shown
from tbls_core.model.limits import ReadLimits, too_many_agents, too_many_pairs
from tbls_core.model.words import some

TYPES = ("soc", "soi", "toc", "toi", "cat")

_ABOUT = re.compile(r"^# ([A-Z0-9 ]+):[ \t]*(.*)$", re.MULTILINE)
_ORDER = re.compile(r"(\d{1,9})\s*:((?:\s*+(?:\d++|\{[\d,\s]*+\})\s*+,?)*+)\s*", re.ASCII)
_CATEGORY = re.compile(r"CATEGORY NAME \d{1,6}")
_TIE = re.compile(r"\{([^}]*)\}|(\d+)")


def is_preflib(text: str, suffix: str) -> bool:
    return suffix[1:] in TYPES or bool(re.search(r"^# DATA TYPE:", text[:5000], re.MULTILINE))


def read_preflib(text: str, limits: ReadLimits, scale: Sequence[str] = ()) -> Parts:
    """Each category is a tie. With a ``scale``, those that it does not name are unacceptable."""
    about = dict(_ABOUT.findall(text))
    if about.get("DATA TYPE", "").strip().lower() not in TYPES:
        raise InputError(f"Of PrefLib's files, only those with a # DATA TYPE line of {', '.join(TYPES)} are read.")
    names = {key.rpartition(" ")[2]: tidy(name) for key, name in about.items() if key.startswith("ALTERNATIVE NAME ")}
    if len(set(names.values()) - {""}) < len(names):
        names = {number: f"{number} {name}".strip() for number, name in names.items()}
    categories = {int(key.split()[-1]): tidy(name) for key, name in about.items() if _CATEGORY.fullmatch(key)}
    taken = {folded(word) for word in scale}

    def is_refused(category: int) -> bool:
        return bool(taken and categories) and folded(categories.get(category, "")) not in taken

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
        ties = [tie for at, tie in enumerate(ties, 1) if tie and not is_refused(at)]
        voters, first = int(match[1]), len(reading.rows) + 1
        if first + voters - 1 > limits.agents:
            raise too_many_agents(limits)
        if (pairs := pairs + voters * sum(map(len, ties))) > limits.pairs:
            raise too_many_pairs(limits)
        reading.rows += [Row(str(voter), ties, f"Line {number}") for voter in range(first, first + voters)]
    places = [Capacities([(name, None, "The header") for name in names.values()])] * bool(names)
    parts = Parts([reading], places, plurals=("voters", "options"), title=about.get("TITLE", ""))
    if taken and categories and not taken <= set(map(folded, categories.values())):
        raise InputError(
            f"The option scale may name only the categories: {some(list(map(shown, categories.values())))}."
        )
    if len(categories) > 1 and not taken:
        *better, last = categories.values()
        question = f"Every category was taken to be acceptable. Is the last, {shown(last)}, unacceptable?"
        answers = (
            Answer("Yes: leave it out", {"scale": better}),
            Answer("No: it comes last", {"scale": [*better, last]}),
        )
        parts.warnings.append(Fault(question, *answers, advice="If so, set the option scale to the others."))
    return parts
