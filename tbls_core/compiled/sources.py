"""The key under which compiled code is cached: a digest of all the source that it could be made from.

Numba watches only the file that defines a function. But compiled code also has built into it the functions that it
calls, the constants that they read, and the order of the fields in its named tuples. All of those come from modules
that the function's own module imports, directly or through others. So the key covers the whole text of those modules.
"""

import hashlib
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

DIGEST_LENGTH = 12  # hexadecimal digits; the digest is a part of file names

# Parsing the files properly would slow every start. A line of a docstring that looks like an import does no harm.
_FROM_IMPORT = re.compile(r"^[ \t]*from +([\w.]+) +import +(\([^)]*\)|.*)", re.MULTILINE)
_PLAIN_IMPORT = re.compile(r"^[ \t]*import +(.*)", re.MULTILINE)


class _Source(NamedTuple):
    digest: bytes
    imports: frozenset[str]  # dotted names within the same top-level package; not all of them are modules


def source_digest(module: str) -> str:
    """A digest of an imported module's source, and of all that it imports from its own top-level package."""
    sources = sources_behind(module)
    digests = b"".join(sources[name].digest for name in sorted(sources))
    return hashlib.sha256(digests).hexdigest()[:DIGEST_LENGTH]


def sources_behind(module: str) -> dict[str, _Source]:
    """The sources that ``source_digest`` covers, by the names of their modules."""
    sources: dict[str, _Source] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources and (source := _read(name)):
            sources[name] = source
            waiting.extend(source.imports)
    return sources


@cache
def _read(module: str) -> _Source | None:
    """A module's source, or ``None`` if the name is of something else, such as a function."""
    package, *parts = module.split(".")
    path = Path(sys.modules[package].__path__[0], *parts)
    file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    if not file.is_file():
        return None
    content = file.read_bytes()
    imports = (name for name in _imported_names(content.decode()) if name.partition(".")[0] == package)
    return _Source(hashlib.sha256(content).digest(), frozenset(imports))


def _imported_names(text: str) -> Iterator[str]:
    for module, names in _FROM_IMPORT.findall(text):
        yield module
        for name in re.findall(r"\w+", names):
            yield f"{module}.{name}"  # it may be a submodule
    for names in _PLAIN_IMPORT.findall(text):
        yield from re.findall(r"\w+(?:\.\w+)*", names)
