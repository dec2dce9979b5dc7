"""Readers and writers of instances. docs/formats.md describes the formats."""

import re
from dataclasses import replace
from os import PathLike

from tbls_core.errors import InputError, InstanceError
from tbls_core.formats.json_format import read_json, write_json
from tbls_core.formats.notation import read_notation, write_notation
from tbls_core.formats.text import decode, read_bytes
from tbls_core.instance import Instance

WRITERS = {"json": write_json, "notation": write_notation}

# A heading of the notation, such as "[men]", also opens with a bracket.
# The second pattern finds JSON under a stray first line, which is then reported as the fault that it is.
_JSON = re.compile(r'\A\s*(\{|\[\s*[\[{"\]])|\A\s*\[\d+\s*,|^[\s{]{0,9}"left"\s*:\s*\{', re.MULTILINE)


def load(path: str | PathLike[str]) -> Instance:
    """Read an instance from a file of JSON or of the paper's notation, whichever it holds.

    Raises :class:`InstanceError`, naming each line or agent at fault, if the file cannot be used.

    >>> from tbls_core.samples import sample_path
    >>> load(sample_path("table-1"))
    <Instance: 4 men, 4 women, 8 acceptable pairs>
    """
    try:
        content = read_bytes(path)
    except InputError as error:
        raise InstanceError(*error.faults) from None
    return read_instance(content)


def read_instance(content: bytes | str) -> Instance:
    """Read an instance from the content of a file, or from typed text."""
    try:
        text, assumed = decode(content)
    except InputError as error:
        raise InstanceError(*error.faults) from None
    instance = read_json(text) if _JSON.search(text) else read_notation(text)
    return replace(instance, warnings=(*assumed, *instance.warnings))
