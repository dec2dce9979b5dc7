"""Readers and writers of instances. docs/formats.md describes the formats."""

import re
from dataclasses import replace
from os import PathLike

from tbls_core.errors import as_instance_error
from tbls_core.formats.dictionary import from_dictionary
from tbls_core.formats.json_format import parse_json, write_json
from tbls_core.formats.notation import read_notation, write_notation
from tbls_core.formats.run_file import is_run, read_run
from tbls_core.formats.text import decode, read_bytes
from tbls_core.instance import Instance
from tbls_core.result import Result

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
    with as_instance_error():
        return read_instance(read_bytes(path))


def read_instance(content: bytes | str) -> Instance:
    """Read an instance from the content of a file, or from typed text. A run file gives its instance."""
    found = read_instance_or_run(content)
    return found if isinstance(found, Instance) else found.instance


def read_instance_or_run(content: bytes | str) -> Instance | Result:
    with as_instance_error():
        text, assumed = decode(content)
        if not _JSON.search(text):
            instance = read_notation(text)
        elif is_run(data := parse_json(text)):
            return read_run(data)
        else:
            instance = from_dictionary(data)
    return replace(instance, warnings=(*assumed, *instance.warnings))
