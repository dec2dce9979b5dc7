"""Reading PrefLib's files. Each line has a number of voters, and their order or their categories of the options."""

import re
from collections.abc import Collection, Mapping, Sequence

from tbls_core.model.drafts.draft import Row, folded, tidy
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.parts import Capacities, Parts, Reading
from tbls_core.model.errors import InputError, shown
from tbls_core.model.limits import ReadLimits, too_many_agents, too_many_pairs
from tbls_core.model.words import some

_DATA_TYPES = ("soc", "soi", "toc", "toi", "cat")
_SNIFFED_CHARACTERS = 5000

_METADATA = re.compile(r"^# ([A-Z0-9 ]+):[ \t]*(.*)$", re.MULTILINE)  # "# TITLE: Projects"
_ORDER = re.compile(r"(\d{1,9})\s*:((?:\s*+(?:\d++|\{[\d,\s]*+\})\s*+,?)*+)\s*", re.ASCII)  # "2: 1,{3,4},2"
_CATEGORY_KEY = re.compile(r"CATEGORY NAME \d{1,6}")
_TIE = re.compile(r"\{([^}]*)\}|(\d+)")  # "{3,4}" or "1"


def is_preflib(text: str, suffix: str) -> bool:
    """Whether the file's suffix, such as ".soi", or its first lines show that it is PrefLib's."""
    return suffix[1:] in _DATA_TYPES or bool(re.search(r"^# DATA TYPE:", text[:_SNIFFED_CHARACTERS], re.MULTILINE))


def read_preflib(text: str, limits: ReadLimits, scale: Sequence[str] = ()) -> Parts:
    """Read the voters as the left side, and the options as places with no preferences.

    Each category is a tie. If a ``scale`` is given, the categories that it does not name are unacceptable.
    Raises ``InputError`` if the file is not valid, or is beyond the ``limits``.
    """
    metadata = dict(_METADATA.findall(text))
    if metadata.get("DATA TYPE", "").strip().lower() not in _DATA_TYPES:
        raise InputError(f"A PrefLib file can be read only if its # DATA TYPE line is one of {', '.join(_DATA_TYPES)}.")
    option_names = _option_names(metadata)
    categories = {int(key.split()[-1]): tidy(name) for key, name in metadata.items() if _CATEGORY_KEY.fullmatch(key)}
    on_the_scale = {folded(word) for word in scale}
    acceptable_categories = None
    if on_the_scale and categories:
        acceptable_categories = {number for number, name in categories.items() if folded(name) in on_the_scale}

    voters = _read_voters(text, option_names, acceptable_categories, limits)
    reading = Reading(voters, "Each voter is an agent, numbered in the order of the file.", "left")
    parts = Parts([reading], plurals=("voters", "options"), title=metadata.get("TITLE", ""))
    if option_names:
        parts.capacities.append(Capacities([(name, None, "The header") for name in option_names.values()]))

    category_names = list(categories.values())
    if categories and not on_the_scale <= set(map(folded, category_names)):
        raise InputError(f"The option scale may name only the categories: {some(list(map(shown, category_names)))}.")
    if len(categories) > 1 and not on_the_scale:
        parts.warnings.append(_question_on_the_last_category(category_names))
    return parts


def _option_names(metadata: Mapping[str, str]) -> dict[str, str]:
    """Each option's name, by its number. If any name is empty or repeated, all are given their numbers as a prefix."""
    names = {
        key.rpartition(" ")[2]: tidy(name) for key, name in metadata.items() if key.startswith("ALTERNATIVE NAME ")
    }
    if len(set(names.values()) - {""}) < len(names):
        return {number: f"{number} {name}".strip() for number, name in names.items()}
    return names


def _read_voters(
    text: str, option_names: Mapping[str, str], acceptable_categories: Collection[int] | None, limits: ReadLimits
) -> list[Row]:
    """A row for each voter. Categories are counted from 1, and ``None`` means that all are acceptable."""
    voters: list[Row] = []
    pair_count = 0
    for line_number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        order = _ORDER.fullmatch(line)
        if not order:
            raise InputError(f"Line {line_number}: {shown(line)} is not a PrefLib order, like 2: 1,{{3,4}},2")
        ties = []
        for category, (several, one) in enumerate(_TIE.findall(order[2]), 1):
            tie = [option_names.get(number, number) for number in re.findall(r"\d+", several or one)]
            if tie and (acceptable_categories is None or category in acceptable_categories):
                ties.append(tie)
        voter_count = int(order[1])
        if len(voters) + voter_count > limits.agents:
            raise too_many_agents(limits)
        pair_count += voter_count * sum(map(len, ties))
        if pair_count > limits.pairs:
            raise too_many_pairs(limits)
        first = len(voters) + 1
        voters += [Row(str(voter), ties, f"Line {line_number}") for voter in range(first, first + voter_count)]
    return voters


def _question_on_the_last_category(category_names: list[str]) -> Fault:
    *better, last = category_names
    return Fault(
        f"All the categories were read as acceptable. Does the last one, {shown(last)}, mean unacceptable?",
        Answer("Yes: leave it out", {"scale": better}),
        Answer("No: it comes last", {"scale": [*better, last]}),
        advice="If so, set the option scale to the other categories.",
    )
