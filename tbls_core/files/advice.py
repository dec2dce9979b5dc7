"""Wording a question's answers as options and flags, for users of the command and the library, who have no buttons."""

from collections.abc import Mapping
from shlex import quote
from typing import Any

from tbls_core.files.options import AUTO
from tbls_core.model.drafts.faults import Answer

_PER_TABLE_OPTIONS = ("layout", "values")


def answers_as_flags(answers: list[Answer], table_count: int) -> str:
    """An indented line for each answer that flags can give, or one sentence if all set the same option of one table."""
    if option := _the_one_option_set(answers):
        values = " or ".join(answer.change[option] for answer in answers)
        which_table = f", for table {answers[0].change['table'] + 1}" if table_count > 1 else ""
        return f"Set the option {option} to {values}{which_table}."
    lines = []
    for answer in answers:
        if flags := _flags(answer.change, table_count):
            lines.append(f"\n    {answer.label}: {' '.join(flags)}")
    return "".join(lines)


def _the_one_option_set(answers: list[Answer]) -> str | None:
    """The option, "layout" or "values", if there are several answers and each sets only that, for the same table."""
    if len(answers) < 2 or len({answer.change.get("table") for answer in answers}) > 1:
        return None
    for option in _PER_TABLE_OPTIONS:
        if all(answer.change.keys() == {"table", option} for answer in answers):
            return option
    return None


def _flags(change: Mapping[str, Any], table_count: int) -> list[str]:
    flags = [f"--role {quote(f'{key}={role}')}" for key, role in change.get("roles", {}).items()]
    for option in _PER_TABLE_OPTIONS:
        if change.get(option):
            by_table = [change[option] if index == change["table"] else AUTO for index in range(table_count)]
            flags.append(f"--{option} {','.join(by_table)}")
    if "last_resort" in change:
        flags.append(f"--last-resort {change['last_resort']}")
    if "repeats" in change:
        flags.append(f"--repeats {change['repeats']}")
    if "swap_sides" in change:
        flags.append("--swap-sides")
    return flags
